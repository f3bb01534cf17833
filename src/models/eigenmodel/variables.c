#include "base/vector.h"
#include "models/eigenmodel/instance.h"

#include <stdio.h>

static size_t declare_variables(struct eigenmodel *self, struct axis node)
{
    const struct state_layout *at = &self->design.at;
    const struct axis factor = {"factor", at->factors, NULL};
    const struct axis covariate = {"covariate", at->coefficient_count,
                                   self->covariates.names.items};
    const struct axis threshold = {"threshold", at->gap_count, NULL};
    struct variable *next = self->declarations.variables;
    if (at->factors) {
        *next++ = (struct variable){"eigenvalues", 1, {factor}, false};
        *next++ = (struct variable){"U", 2, {node, factor}, true};
    }
    *next++ = (struct variable){.name = "intercept"};
    if (at->coefficient_count)
        *next++ = (struct variable){"coefficients", 1, {covariate}, false};
    if (at->local_count)
        *next++ = (struct variable){.name = "node_effect_sd"};
    if (at->gap_count)
        *next++ = (struct variable){"thresholds", 1, {threshold}, false};
    if (at->local_count)
        *next++ = (struct variable){"node_effects", 1, {node}, false};
    return (size_t)(next - self->declarations.variables);
}

static size_t declare_data(struct eigenmodel *self, struct axis node)
{
    const struct axis other_node = {"other_node", node.length, node.labels};
    const struct axis level = {"level", self->network.levels, NULL};
    struct observed *next = self->declarations.observed;
    *next++ =
        (struct observed){{"network", 2, {node, other_node}, false}, .ties = &self->network.rows};
    if (self->network.is_ordinal)
        *next++ = (struct observed){{"level_values", 1, {level}, false},
                                    .reals = self->network.level_values,
                                    .is_given = true};
    if (self->held_out.nodes)
        *next++ = (struct observed){
            {"held_out", 2, {node, other_node}, false}, .ties = &self->held_out, .is_given = true};
    for (size_t p = 0; p < self->covariates.names.count; p++) {
        const struct covariate *covariate = &self->covariates.items[p];
        char *name = self->declarations.covariate_datasets[p];
        snprintf(name, sizeof self->declarations.covariate_datasets[p], COVARIATE_DATASET, p);
        const size_t axes = covariate->kind == COVARIATE_OF_PAIRS ? 2 : 1;
        *next++ = (struct observed){
            {name, axes, {node, other_node}, false}, .reals = covariate->values, .is_given = true};
    }
    return (size_t)(next - self->declarations.observed);
}

void eigenmodel_declare(struct model *model, struct eigenmodel *self)
{
    const struct axis node = {"node", self->network.nodes, self->network.names};
    model->variables = self->declarations.variables;
    model->variable_count = declare_variables(self, node);
    model->observed = self->declarations.observed;
    model->observed_count = declare_data(self, node);
}

/* The factors in falling order of eigenvalue, and U by rows. The rest keeps its place. */
void eigenmodel_write_variables(const struct model *model, const double *q, double *values)
{
    const struct eigenmodel *self = model->data;
    const struct state_layout *at = &self->design.at;
    const double *parameters = coordinates_map(&self->coordinates, q);
    const double *eigenvalues = parameters + at->eigenvalues;
    for (size_t r = 0; r < at->factors; r++) {
        size_t place = 0;
        for (size_t s = 0; s < at->factors; s++)
            place += s < r ? eigenvalues[s] >= eigenvalues[r] : eigenvalues[s] > eigenvalues[r];
        values[place] = eigenvalues[r];
        for (size_t i = 0; i < at->nodes; i++)
            values[(i + 1) * at->factors + place] = parameters[state_column(at, r) + i];
    }
    vector_copy(at->size - at->globals, parameters + at->globals, values + at->globals);
    for (size_t k = 1; k < at->gap_count; k++)
        values[at->gaps + k] += values[at->gaps + k - 1];
}
