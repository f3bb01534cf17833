/* The start for `init: auto`: the levels' shares, the nodes' degrees and the leading eigenvectors.
 */
#include "base/memory.h"
#include "base/vector.h"
#include "models/eigenmodel/census.h"
#include "models/eigenmodel/instance.h"
#include "models/eigenmodel/spectral.h"

/* Each node's probit of its density, shrunk as if the spread were that of those probits. */
static void guess_node_effects(const struct eigenmodel *self, const struct level_census *census,
                               double *parameters)
{
    const struct state_layout *at = &self->design.at;
    const struct whitening *constants = &self->coordinates.constants;
    double *effects = parameters + at->locals;
    for (size_t i = 0; i < at->nodes; i++) {
        const struct level_census own = census_of_node(&self->design, census, i);
        effects[i] = census_probit_above(&own, 0) - parameters[at->intercept];
    }
    double squares = 0;
    for (size_t i = 0; i < at->nodes; i++)
        squares += constants->information[i] * effects[i] * effects[i];
    const double variance = fmax((squares - (double)at->nodes) / constants->total_information,
                                 constants->spread_scale * constants->spread_scale);
    parameters[at->spread] = sqrt(variance);
    for (size_t i = 0; i < at->nodes; i++)
        effects[i] *= 1 - 1 / (1 + constants->information[i] * variance);
}

static enum status guess_parameters(const struct eigenmodel *self, double *parameters,
                                    struct error *error)
{
    const struct state_layout *at = &self->design.at;
    const struct level_census census = census_of_network(&self->design);
    vector_clear(at->size, parameters);
    parameters[at->intercept] = census_probit_above(&census, 0);
    for (size_t k = 0; k < at->gap_count; k++)
        parameters[at->gaps + k] =
            census_probit_above(&census, k) - census_probit_above(&census, k + 1);
    if (at->local_count)
        guess_node_effects(self, &census, parameters);
    if (at->factors == 0)
        return STATUS_OK;
    return spectral_leading(&self->network, (census.total - census.counts[0]) / census.total,
                            at->factors, parameters, parameters + at->eigenvalues, error);
}

/* Multiplies the eigenvalues by sqrt(2) for as long as that raises the posterior density. */
static void stretch_eigenvalues(const struct model *model, double *q)
{
    const struct state_layout *at = eigenmodel_layout(model);
    double previous = -INFINITY, factor = M_SQRT2;
    while (factor > 1) {
        const double density =
            model->type->log_prior(model, q, NULL) + model->type->log_likelihood(model, q);
        factor = density > previous ? M_SQRT2 : M_SQRT1_2;
        previous = density;
        vector_scale(at->factors, factor, q + at->eigenvalues);
    }
}

enum status eigenmodel_start(const struct model *model, struct random *random, double *q,
                             struct error *error)
{
    (void)random;
    struct eigenmodel *self = model->data;
    const size_t size = model->space.size;
    if (!self->start) {
        TRY(guess_parameters(self, q, error));
        coordinates_invert(&self->coordinates, q);
        stretch_eigenvalues(model, q);
        self->start = doubles_allocate(size);
        if (!self->start)
            return OUT_OF_MEMORY(error);
        vector_copy(size, q, self->start);
    }
    vector_copy(size, self->start, q);
    return STATUS_OK;
}
