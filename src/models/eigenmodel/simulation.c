#include "models/eigenmodel/simulation.h"

#include "base/memory.h"
#include "base/normal.h"
#include "base/vector.h"
#include "manifold/manifold.h"
#include "models/eigenmodel/candidates.h"
#include "models/eigenmodel/kernels/probit.h"

#include <stdlib.h>

/* The polar factor of a standard normal matrix is uniform. Long rows make hubs. */
static enum status draw_frame(const struct simulation *self, struct random *random, double *u,
                              struct error *error)
{
    const struct state_layout at = self->design.at;
    struct manifold stiefel;
    TRY(manifold_stiefel(&stiefel, at.nodes, at.factors, error));
    for (size_t i = 0; i < at.nodes; i++) {
        const double length = exp(self->hubs * random_normal(random));
        for (size_t r = 0; r < at.factors; r++)
            u[state_column(&at, r) + i] = length * random_normal(random);
    }
    if (!stiefel.type->project(&stiefel, u))
        return FAILED(error, "could not make the columns of U orthonormal");
    return STATUS_OK;
}

static bool is_drawn(const struct design *design, size_t i, size_t j)
{
    return !design->rows || tie_rows_level(design->rows, i, j) != PAIR_UNOBSERVED;
}

/* Whether a node expects fewer edges than that on average. The sum over the candidates is exact if
 * all pairs are, and else has less noise than the number of edges in a draw. */
static bool expects_fewer(const struct design *design, const double *parameters,
                          const struct candidates *candidates, double degree)
{
    const double n = (double)design->at.nodes, intercept = parameters[design->at.intercept];
    struct random random = random_stream(0, RANDOM_SIMULATE, 3, 0, 0);
    double edges = 0;
    for (size_t i = 1; i < design->at.nodes && 2 * edges / n < degree; i++)
        for (struct candidate pair = {.i = i};
             candidates_next(candidates, intercept, &random, &pair);)
            if (is_drawn(design, i, pair.j))
                edges += probit_cdf(predict_pair(design, parameters, i, pair.j)) / pair.chance;
    return 2 * edges / n < degree;
}

/* No pair's eta is further than this from the intercept, which must be 0. */
static double reach_of(const struct design *design, const double *parameters)
{
    const struct state_layout *at = &design->at;
    double reach = 0;
    for (size_t r = 0; r < at->factors; r++)
        reach = fmax(reach, fabs(parameters[at->eigenvalues + r]));
    for (size_t i = 1; !state_is_plain(at) && i < at->nodes; i++)
        for (size_t j = 0; j < i; j++)
            reach = fmax(reach, fabs(predict_pair(design, parameters, i, j)));
    return reach;
}

static double drawn_partners(const struct design *design)
{
    const size_t n = design->at.nodes;
    size_t ordered = n * (n - 1);
    for (size_t k = 0; design->rows && k < design->rows->count; k++)
        ordered -= design->rows->levels[k] == PAIR_UNOBSERVED;
    return (double)ordered / (double)n;
}

/* Bisection. */
static enum status match_degree(const struct simulation *self, double *parameters,
                                struct error *error)
{
    const double partners = drawn_partners(&self->design);
    if (self->degree <= 0 || self->degree >= partners)
        return BAD_INPUT(error, "--degree is %g; it must be above 0 and below %g", self->degree,
                         partners);
    double *intercept = parameters + self->design.at.intercept;
    *intercept = 0;
    struct candidates candidates;
    const enum status status = candidates_create(&candidates, &self->design.at, parameters, error);
    double reach = candidates.order ? candidates.reach : reach_of(&self->design, parameters);
    *intercept = normal_quantile(self->degree / partners);
    while (status == STATUS_OK && reach > 1e-4) {
        reach /= 2;
        *intercept +=
            expects_fewer(&self->design, parameters, &candidates, self->degree) ? reach : -reach;
    }
    candidates_free(&candidates);
    return status;
}

static int falling(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first < second) - (first > second);
}

static void fix_parameters(const struct simulation *self, double *parameters)
{
    const struct state_layout *at = &self->design.at;
    if (self->eigenvalues)
        vector_copy(at->factors, self->eigenvalues, parameters + at->eigenvalues);
    if (!isnan(self->intercept))
        parameters[at->intercept] = self->intercept;
    if (self->coefficients)
        vector_copy(at->coefficient_count, self->coefficients, parameters + at->coefficients);
    if (!isnan(self->spread)) {
        vector_scale(at->nodes, self->spread / parameters[at->spread], parameters + at->locals);
        parameters[at->spread] = self->spread;
    }
    for (size_t k = 0; self->thresholds && k < at->gap_count; k++)
        parameters[at->gaps + k] = self->thresholds[k] - (k ? self->thresholds[k - 1] : 0);
}

enum status simulation_draw_parameters(const struct simulation *simulation, struct random *random,
                                       double *parameters, struct error *error)
{
    const struct state_layout *at = &simulation->design.at;
    if (at->factors)
        TRY(draw_frame(simulation, random, parameters, error));
    prior_draw(&simulation->prior, at, random, parameters);
    fix_parameters(simulation, parameters);
    /* U's columns are exchangeable, so they need not follow. */
    qsort(parameters + at->eigenvalues, at->factors, sizeof *parameters, falling);
    return isnan(simulation->degree) ? STATUS_OK : match_degree(simulation, parameters, error);
}

/* A pair is above a level if one uniform number, here `chance`, is below the probability of that.
 */
static int8_t level_at(const struct state_layout *at, const double *parameters, double eta,
                       double chance)
{
    size_t level = 0;
    while (level <= at->gap_count && chance < probit_cdf(eta)) {
        eta -= level < at->gap_count ? parameters[at->gaps + level] : 0;
        level++;
    }
    return (int8_t)level;
}

struct entry {
    uint32_t partner;
    int8_t level;
};

static int by_partner(const void *a, const void *b)
{
    return (int)((const struct entry *)a)->partner - (int)((const struct entry *)b)->partner;
}

/* Lists the edges and the unobserved pairs of node i with earlier nodes, and returns their count.
 */
static size_t draw_row(const struct design *design, const double *parameters,
                       const struct candidates *candidates, size_t i, struct random *random,
                       struct entry *entries)
{
    const struct tie_rows *given = design->rows;
    size_t count = 0;
    for (struct candidate pair = {.i = i};
         candidates_next(candidates, parameters[design->at.intercept], random, &pair);) {
        const int8_t level =
            level_at(&design->at, parameters, predict_pair(design, parameters, i, pair.j),
                     pair.chance * random_uniform(random));
        if (level && is_drawn(design, i, pair.j))
            entries[count++] = (struct entry){(uint32_t)pair.j, level};
    }
    for (size_t k = given ? given->starts[i] : 0; given && k < given->starts[i + 1]; k++)
        if (given->partners[k] < i && given->levels[k] == PAIR_UNOBSERVED)
            entries[count++] = (struct entry){given->partners[k], PAIR_UNOBSERVED};
    qsort(entries, count, sizeof *entries, by_partner);
    return count;
}

static enum status draw_rows(const struct design *design, const double *parameters,
                             const struct candidates *candidates, struct random *random,
                             struct entry *entries, struct tie_rows *ties, struct error *error)
{
    TRY(tie_rows_begin(ties, design->at.nodes, 0, error));
    for (size_t i = 0; i < design->at.nodes; i++) {
        const size_t count = draw_row(design, parameters, candidates, i, random, entries);
        for (size_t k = 0; k < count; k++)
            TRY(tie_rows_add(ties, i, entries[k].partner, entries[k].level, error));
    }
    return tie_rows_finish(ties, error);
}

enum status simulation_draw_ties(const struct simulation *simulation, struct random *random,
                                 const double *parameters, struct tie_rows *ties,
                                 struct error *error)
{
    const struct design *design = &simulation->design;
    struct candidates candidates;
    struct entry *entries = memory_allocate(design->at.nodes, sizeof *entries);
    enum status status = candidates_create(&candidates, &design->at, parameters, error);
    if (status == STATUS_OK)
        status = entries ? draw_rows(design, parameters, &candidates, random, entries, ties, error)
                         : OUT_OF_MEMORY(error);
    candidates_free(&candidates);
    free(entries);
    return status;
}
