#include "models/eigenmodel/instance.h"

#include "base/memory.h"
#include "model/reference.h"
#include "models/eigenmodel/holdout.h"
#include "models/eigenmodel/kernels/plain.h"
#include "models/eigenmodel/screening.h"

#include <stdlib.h>

static enum status read_data(struct eigenmodel *self, struct config *config, struct error *error)
{
    TRY(network_read(&self->network, config, error));
    TRY(covariates_read(&self->covariates, &self->network, config, error));
    return holdout_apply(&self->held_out, &self->network, config, error);
}

static enum status read_keys(struct eigenmodel *self, struct config *config, struct error *error)
{
    static const char *const forces[] = {"fast", "exact", NULL};
    const size_t nodes = self->network.nodes;
    size_t factors = EIGENMODEL_FACTORS;
    struct extensions extensions = {self->covariates.names.count, self->network.levels - 2, false};
    struct prior *prior = &self->prior;
    *prior = eigenmodel_default_prior(nodes);
    TRY(config_count(config, "model.rank", 0, INT32_MAX, &factors, error));
    if (factors >= nodes)
        return BAD_KEY(config, "model.rank", error,
                       "the rank is %zu, and must be below the number of nodes, which is %zu",
                       factors, nodes);
    TRY(config_choice(config, "model.force", forces, &self->has_exact_force, error));
    TRY(config_positive(config, "model.eigenvalue_variance", &prior->eigenvalue_variance, error));
    TRY(config_positive(config, "model.intercept_variance", &prior->intercept_variance, error));
    TRY(config_positive(config, "model.coefficient_variance", &prior->coefficient_variance, error));
    TRY(config_flag(config, "model.node_effects", &extensions.has_node_effects, error));
    self->design = (struct design){.at = state_layout_with(nodes, factors, extensions),
                                   .covariates = self->covariates.items,
                                   .rows = &self->network.rows};
    return STATUS_OK;
}

static enum status build_space(struct space *space, const struct state_layout *at,
                               struct error *error)
{
    const struct {
        const char *name;
        size_t size;
    } flat[] = {
        {"eigenvalues", at->factors},
        {"intercept", 1},
        {"coefficients", at->coefficient_count},
        {"node_effect_sd", at->local_count > 0},
        {"thresholds", at->gap_count},
        {"node_effects", at->local_count},
    };
    if (at->factors) {
        struct manifold stiefel;
        TRY(manifold_stiefel(&stiefel, at->nodes, at->factors, error));
        TRY(space_add(space, "U", stiefel, error));
    }
    for (size_t b = 0; b < COUNT_OF(flat); b++)
        if (flat[b].size)
            TRY(space_add(space, flat[b].name, manifold_euclidean(flat[b].size), error));
    return STATUS_OK;
}

static void describe(struct model *model, const struct eigenmodel *self)
{
    const struct state_layout *at = &self->design.at;
    struct text *text = &model->description;
    text_append(text, "%seigenmodel of rank %zu%s; prior variance",
                text_string(&self->network.description), at->factors,
                at->local_count ? " with node effects" : "");
    if (at->factors)
        text_append(text, "s %g (eigenvalues) and", self->prior.eigenvalue_variance);
    text_append(text, " %g (intercept)\n", self->prior.intercept_variance);
    for (size_t p = 0; p < at->coefficient_count; p++) {
        text_append(text, p ? ", " : "  coefficients for ");
        text_append_printable(text, self->covariates.names.items[p]);
    }
    if (at->coefficient_count)
        text_append(text, "; prior variance %g\n", self->prior.coefficient_variance);
    text_append(&model->warnings, "%s", text_string(&self->network.warnings));
}

static enum status create(struct model *model, struct config *config, struct error *error)
{
    struct eigenmodel *self = model->data = calloc(1, sizeof *self);
    if (!self)
        return OUT_OF_MEMORY(error);
    const struct state_layout *at = &self->design.at;
    TRY(read_data(self, config, error));
    TRY(read_keys(self, config, error));
    screen_units(&self->covariates, &self->prior, &self->network);
    TRY(build_space(&model->space, at, error));
    TRY(coordinates_create(&self->coordinates, &self->design, &self->prior, error));
    TRY(likelihood_create(&self->likelihood, kernel_for(model->simd), &self->design, error));
    model->is_multimodal = at->factors > 0;
    model->prior = PRIOR_NORMALISED;
    model->log_prior_constant = prior_log_constant(&self->prior, at);
    eigenmodel_declare(model, self);
    describe(model, self);
    return STATUS_OK;
}

static void destroy(struct model *model)
{
    struct eigenmodel *self = model->data;
    if (!self)
        return;
    likelihood_free(&self->likelihood);
    coordinates_free(&self->coordinates);
    covariates_free(&self->covariates);
    network_free(&self->network);
    tie_rows_free(&self->held_out);
    free(self->start);
    free(self);
}

static double log_prior(const struct model *model, const double *q, double *gradient)
{
    const struct eigenmodel *self = model->data;
    const double *parameters = coordinates_map_flat(&self->coordinates, q);
    double total = prior_log_density(&self->prior, &self->design.at, parameters, gradient);
    total += coordinates_log_jacobian(&self->coordinates, gradient);
    if (gradient)
        coordinates_pull_back(&self->coordinates, gradient);
    return total;
}

static void draw_prior(const struct model *model, struct random *random, double *q)
{
    const struct eigenmodel *self = model->data;
    eigenmodel_draw_frame(model, random, q);
    prior_draw(&self->prior, &self->design.at, random, q);
    coordinates_invert(&self->coordinates, q);
}

static double log_likelihood(const struct model *model, const double *q)
{
    const struct eigenmodel *self = model->data;
    return self->likelihood.kernel->log_likelihood(&self->likelihood,
                                                   coordinates_map(&self->coordinates, q));
}

static void exact_gradient(const struct model *model, const double *q, double *gradient)
{
    const struct eigenmodel *self = model->data;
    plain_gradient(&self->design, coordinates_map(&self->coordinates, q), gradient);
    coordinates_pull_back(&self->coordinates, gradient);
}

static void likelihood_gradient(const struct model *model, const double *q, double *gradient)
{
    const struct eigenmodel *self = model->data;
    if (self->has_exact_force) {
        exact_gradient(model, q, gradient);
        return;
    }
    self->likelihood.kernel->gradient(&self->likelihood, coordinates_map(&self->coordinates, q),
                                      gradient);
    coordinates_pull_back(&self->coordinates, gradient);
}

const struct state_layout *eigenmodel_layout(const struct model *model)
{
    const struct eigenmodel *self = model->data;
    return &self->design.at;
}

void eigenmodel_draw_frame(const struct model *model, struct random *random, double *q)
{
    const struct manifold *frames = &model->space.blocks[0].manifold;
    if (eigenmodel_layout(model)->factors)
        frames->type->draw_uniform(frames, random, q);
}

const struct model_type eigenmodel_type = {
    .name = "eigenmodel",
    .create = create,
    .destroy = destroy,
    .log_prior = log_prior,
    .log_likelihood = log_likelihood,
    .likelihood_gradient = likelihood_gradient,
    .exact_gradient = exact_gradient,
    .write_variables = eigenmodel_write_variables,
    .draw_prior = draw_prior,
    .start = eigenmodel_start,
    .reference = &eigenmodel_reference,
    .modes = &eigenmodel_modes,
    .analysis = &eigenmodel_analysis,
    .commands = (const struct command *const[]){&eigenmodel_simulate, NULL},
};
