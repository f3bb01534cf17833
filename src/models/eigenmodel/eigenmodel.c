#include "models/eigenmodel/eigenmodel.h"

#include "base/memory.h"
#include "base/normal.h"
#include "model/reference.h"
#include "models/eigenmodel/kernels/likelihood.h"
#include "models/eigenmodel/kernels/plain.h"
#include "models/eigenmodel/spectral.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum force {
    FORCE_FAST,
    FORCE_EXACT,
};

struct eigenmodel {
    struct network network;
    struct likelihood likelihood;
    struct state_layout at;
    int force;
    double eigenvalue_variance, intercept_variance;
    double *start; /* NULL until it is asked for */
    struct variable variables[3];
    struct observed observed;
};

static enum status read_keys(struct eigenmodel *self, struct config *config, struct error *error)
{
    static const char *const forces[] = {"fast", "exact", NULL};
    TRY(network_read(&self->network, config, error));

    const size_t nodes = self->network.nodes;
    size_t factors = EIGENMODEL_FACTORS;
    self->eigenvalue_variance = nodes;
    self->intercept_variance = EIGENMODEL_INTERCEPT_VARIANCE;
    TRY(config_count(config, "model.rank", 1, INT32_MAX, &factors, error));
    if (factors >= nodes)
        return BAD_KEY(config, "model.rank", error,
                       "the rank is %zu, and must be below the number of nodes, which is %zu",
                       factors, nodes);
    self->at = state_layout_plain(nodes, factors);
    TRY(config_choice(config, "model.force", forces, &self->force, error));
    TRY(config_positive(config, "model.eigenvalue_variance", &self->eigenvalue_variance, error));
    return config_positive(config, "model.intercept_variance", &self->intercept_variance, error);
}

static enum status build_space(struct space *space, size_t nodes, size_t factors,
                               struct error *error)
{
    struct manifold stiefel;
    TRY(manifold_stiefel(&stiefel, nodes, factors, error));
    TRY(space_add(space, "U", stiefel, error));
    TRY(space_add(space, "eigenvalues", manifold_euclidean(factors), error));
    return space_add(space, "intercept", manifold_euclidean(1), error);
}

static void describe(struct model *model, struct eigenmodel *self)
{
    const struct axis factor = {"factor", self->at.factors, NULL};
    const struct axis node = {"node", self->network.nodes, self->network.names};
    const struct axis other_node = {"other_node", node.length, node.labels};
    self->variables[0] = (struct variable){"eigenvalues", 1, {factor}, false};
    self->variables[1] = (struct variable){"U", 2, {node, factor}, true};
    self->variables[2] = (struct variable){.name = "intercept"};
    self->observed = (struct observed){.variable = {"network", 2, {node, other_node}, false},
                                       .codes = self->network.adjacency};
    model->variables = self->variables;
    model->variable_count = COUNT_OF(self->variables);
    model->observed = &self->observed;
    model->observed_count = 1;
    text_append(&model->description,
                "%seigenmodel of rank %zu; prior variances %g (eigenvalues) and %g (intercept)\n",
                text_string(&self->network.description), self->at.factors,
                self->eigenvalue_variance, self->intercept_variance);
    text_append(&model->warnings, "%s", text_string(&self->network.warnings));
}

static enum status create(struct model *model, struct config *config, struct error *error)
{
    struct eigenmodel *self = model->data = calloc(1, sizeof *self);
    if (!self)
        return OUT_OF_MEMORY(error);
    TRY(read_keys(self, config, error));
    TRY(build_space(&model->space, self->network.nodes, self->at.factors, error));
    TRY(likelihood_create(&self->likelihood, kernel_for(model->simd), &self->network, &self->at,
                          error));
    model->is_multimodal = true;
    model->prior = PRIOR_NORMALISED;
    model->log_prior_constant =
        -0.5 * (self->at.factors * log(2 * M_PI * self->eigenvalue_variance) +
                log(2 * M_PI * self->intercept_variance));
    describe(model, self);
    return STATUS_OK;
}

static void destroy(struct model *model)
{
    struct eigenmodel *self = model->data;
    if (!self)
        return;
    likelihood_free(&self->likelihood);
    network_free(&self->network);
    free(self->start);
    free(self);
}

/* Of the k-th number after U in a state. */
static double prior_variance(const struct eigenmodel *self, size_t k)
{
    return k < self->at.factors ? self->eigenvalue_variance : self->intercept_variance;
}

static double log_prior(const struct model *model, const double *q, double *gradient)
{
    const struct eigenmodel *self = model->data;
    const size_t offset = self->at.eigenvalues;
    double total = 0;
    if (gradient)
        memset(gradient, 0, offset * sizeof *gradient);
    for (size_t k = 0; k <= self->at.factors; k++) {
        const double slope = -q[offset + k] / prior_variance(self, k);
        total += 0.5 * slope * q[offset + k];
        if (gradient)
            gradient[offset + k] = slope;
    }
    return total;
}

static void draw_prior(const struct model *model, struct random *random, double *q)
{
    const struct eigenmodel *self = model->data;
    const struct manifold *stiefel = &model->space.blocks[0].manifold;
    stiefel->type->draw_uniform(stiefel, random, q);
    for (size_t k = 0; k <= self->at.factors; k++)
        q[self->at.eigenvalues + k] = sqrt(prior_variance(self, k)) * random_normal(random);
}

static double log_likelihood(const struct model *model, const double *q)
{
    const struct eigenmodel *self = model->data;
    return self->likelihood.kernel->log_likelihood(&self->likelihood, q);
}

static void exact_gradient(const struct model *model, const double *q, double *gradient)
{
    const struct eigenmodel *self = model->data;
    plain_gradient(&self->network, &self->at, q, gradient);
}

static void likelihood_gradient(const struct model *model, const double *q, double *gradient)
{
    const struct eigenmodel *self = model->data;
    if (self->force == FORCE_EXACT)
        exact_gradient(model, q, gradient);
    else
        self->likelihood.kernel->gradient(&self->likelihood, q, gradient);
}

/* The factors in falling order of eigenvalue, and U by rows. */
static void write_variables(const struct model *model, const double *q, double *values)
{
    const struct eigenmodel *self = model->data;
    const size_t n = self->network.nodes, factors = self->at.factors;
    const double *eigenvalues = q + self->at.eigenvalues;
    for (size_t r = 0; r < factors; r++) {
        size_t place = 0;
        for (size_t s = 0; s < factors; s++)
            place += s < r ? eigenvalues[s] >= eigenvalues[r] : eigenvalues[s] > eigenvalues[r];
        values[place] = eigenvalues[r];
        for (size_t i = 0; i < n; i++)
            values[factors + i * factors + place] = q[state_column(&self->at, r) + i];
    }
    values[factors + n * factors] = q[self->at.intercept];
}

/* Edges among the observed pairs. Half a pair of each kind keeps a complete graph's below 1. */
static double edge_density(const struct network *network)
{
    size_t observed = 0, edges = 0;
    for (size_t k = 0; k < network->nodes * network->nodes; k++) {
        observed += network->adjacency[k] != PAIR_UNOBSERVED;
        edges += network->adjacency[k] == 1;
    }
    return (edges + 1.0) / (observed + 2.0);
}

/* Multiplies the eigenvalues by sqrt(2) for as long as that raises the posterior density. */
static void stretch_eigenvalues(const struct model *model, double *q)
{
    const struct state_layout *at = eigenmodel_layout(model);
    double previous = -INFINITY, factor = M_SQRT2;
    while (factor > 1) {
        const double density = log_prior(model, q, NULL) + log_likelihood(model, q);
        factor = density > previous ? M_SQRT2 : M_SQRT1_2;
        previous = density;
        for (size_t r = 0; r < at->factors; r++)
            q[at->eigenvalues + r] *= factor;
    }
}

static enum status start(const struct model *model, struct random *random, double *q,
                         struct error *error)
{
    (void)random;
    struct eigenmodel *self = model->data;
    const size_t size = model->space.size;
    if (!self->start) {
        const double density = edge_density(&self->network);
        TRY(spectral_leading(&self->network, density, self->at.factors, q, q + self->at.eigenvalues,
                             error));
        q[self->at.intercept] = normal_quantile(density);
        stretch_eigenvalues(model, q);
        self->start = doubles_allocate(size);
        if (!self->start)
            return OUT_OF_MEMORY(error);
        memcpy(self->start, q, size * sizeof *q);
    }
    memcpy(q, self->start, size * sizeof *q);
    return STATUS_OK;
}

const struct state_layout *eigenmodel_layout(const struct model *model)
{
    const struct eigenmodel *self = model->data;
    return &self->at;
}

const struct model_type eigenmodel_type = {
    .name = "eigenmodel",
    .create = create,
    .destroy = destroy,
    .log_prior = log_prior,
    .log_likelihood = log_likelihood,
    .likelihood_gradient = likelihood_gradient,
    .exact_gradient = exact_gradient,
    .write_variables = write_variables,
    .draw_prior = draw_prior,
    .start = start,
    .reference = &eigenmodel_reference,
    .analysis = &eigenmodel_analysis,
    .commands = (const struct command *const[]){&eigenmodel_simulate, NULL},
};
