#include "models/eigenmodel/outputs/ceilings.h"

#include "base/memory.h"
#include "base/vector.h"
#include "models/eigenmodel/kernels/probit.h"

#include <float.h>
#include <stdlib.h>

/* Covers the error of pair_kernel.h, and the rounding of a probability to single precision. */
#define MARGIN (1 + 1e-6)

enum {
    ORDERING_DRAWS = 50
};

struct survey {
    struct ceilings *result;
    const struct state_layout *at;
    double *squares;    /* |x_i|^2 in the present draw */
    double *prominence; /* summed over draws: half of the bound for a pair of two such nodes */
    double least[MOST_COVARIATES], most[MOST_COVARIATES];
};

static void measure_nodes(struct survey *self, const struct latent_draw *draw)
{
    const size_t factors = self->at->factors;
    for (size_t i = 0; i < self->at->nodes; i++) {
        const double *u = draw->u + i * factors;
        double sum = 0;
        for (size_t r = 0; r < factors; r++)
            sum += fabs(draw->eigenvalues[r]) * u[r] * u[r];
        self->squares[i] = sum;
    }
}

static double effect_of(const struct state_layout *at, const struct latent_draw *draw, size_t node)
{
    return at->local_count ? draw->parameters[at->locals + node] : 0;
}

static void add_prominence(void *context, const struct latent_draw *draw)
{
    struct survey *self = context;
    measure_nodes(self, draw);
    for (size_t i = 0; i < self->at->nodes; i++) {
        const double value = effect_of(self->at, draw, i) + self->squares[i] / 2;
        self->prominence[i] += isfinite(value) ? value : 0;
    }
}

static int by_prominence(const void *left, const void *right, void *prominence)
{
    const double a = ((const double *)prominence)[*(const uint32_t *)left];
    const double b = ((const double *)prominence)[*(const uint32_t *)right];
    return (a < b) - (a > b);
}

/* Any order gives true bounds, so a few draws will do. Hubs differ most, and get small groups. */
static enum status order_nodes(struct survey *self, struct latent_model *model, struct error *error)
{
    const size_t n = self->at->nodes, thin = model->thin;
    latent_model_thin_to(model, ORDERING_DRAWS);
    const enum status status = latent_model_visit(model, 0, add_prominence, self, error);
    model->thin = thin;
    for (uint32_t i = 0; i < n; i++)
        self->result->order[i] = i;
    qsort_r(self->result->order, n, sizeof(uint32_t), by_prominence, self->prominence);
    for (size_t g = 0; g <= CEILING_GROUPS; g++)
        self->result->starts[g] = n * g * g / CEILING_GROUPS / CEILING_GROUPS;
    return status;
}

static void span_covariates(struct survey *self, const struct design *design)
{
    const size_t n = design->at.nodes;
    for (size_t p = 0; p < design->at.coefficient_count; p++) {
        const struct covariate covariate = design->covariates[p];
        double least = INFINITY, most = -INFINITY;
        for (size_t i = 1; i < n; i++)
            for (size_t j = 0; j < i; j++) {
                const double value = covariate_at(&covariate, n, i, j);
                least = value < least ? value : least;
                most = value > most ? value : most;
            }
        self->least[p] = least;
        self->most[p] = most;
    }
}

static void add_bounds(void *context, const struct latent_draw *draw)
{
    struct survey *self = context;
    const struct state_layout *at = self->at;
    const struct ceilings *result = self->result;
    double origin = draw->parameters[at->intercept];
    for (size_t p = 0; p < at->coefficient_count; p++) {
        const double coefficient = draw->parameters[at->coefficients + p];
        origin += fmax(coefficient * self->least[p], coefficient * self->most[p]);
    }
    measure_nodes(self, draw);
    double lengths[CEILING_GROUPS], effects[CEILING_GROUPS];
    for (size_t g = 0; g < CEILING_GROUPS; g++) {
        double square = 0, effect = -INFINITY;
        for (size_t place = result->starts[g]; place < result->starts[g + 1]; place++) {
            const size_t node = result->order[place];
            const double own = effect_of(at, draw, node);
            square = self->squares[node] > square ? self->squares[node] : square;
            effect = own > effect ? own : effect;
        }
        lengths[g] = sqrt(square);
        effects[g] = effect;
        for (size_t h = 0; h <= g; h++)
            result->bounds[g * CEILING_GROUPS + h] +=
                probit_cdf(origin + effect + effects[h] + lengths[g] * lengths[h]);
    }
}

enum status ceilings_create(struct ceilings *ceilings, struct latent_model *model, double share,
                            struct error *error)
{
    const size_t n = model->design.at.nodes, size = (size_t)CEILING_GROUPS * CEILING_GROUPS;
    *ceilings = (struct ceilings){.order = memory_allocate(n, sizeof(uint32_t)),
                                  .bounds = doubles_allocate(size)};
    double *work = doubles_allocate(2 * n);
    enum status status =
        work && ceilings->order && ceilings->bounds ? STATUS_OK : OUT_OF_MEMORY(error);
    struct survey survey = {.result = ceilings, .at = &model->design.at, .squares = work};
    if (status == STATUS_OK) {
        survey.prominence = work + n;
        span_covariates(&survey, &model->design);
        status = order_nodes(&survey, model, error);
    }
    if (status == STATUS_OK)
        status = latent_model_visit(model, share, add_bounds, &survey, error);
    if (status == STATUS_OK)
        vector_scale(size, MARGIN / (double)latent_model_draws(model), ceilings->bounds);
    free(work);
    return status;
}

void ceilings_free(struct ceilings *ceilings)
{
    free(ceilings->order);
    free(ceilings->bounds);
    *ceilings = (struct ceilings){0};
}

size_t ceilings_width(const struct ceilings *ceilings, size_t place, double least)
{
    size_t group = 0;
    while (ceilings->starts[group + 1] <= place)
        group++;
    /* Below the normal numbers of single precision, rounding is coarser than the margin. */
    const double limit = least < FLT_MIN ? 0 : least;
    size_t end = group + 1;
    while (end > 0 && ceilings->bounds[group * CEILING_GROUPS + end - 1] < limit)
        end--;
    return ceilings->starts[end] < place ? ceilings->starts[end] : place;
}
