#include "models/eigenmodel/simulation.h"

#include "base/normal.h"
#include "base/vector.h"
#include "input/network/network.h"
#include "manifold/manifold.h"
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
    return !design->ties || design->ties[i * design->at.nodes + j] != PAIR_UNOBSERVED;
}

static double expected_degree(const struct design *design, const double *parameters)
{
    double edges = 0;
    for (size_t i = 1; i < design->at.nodes; i++)
        for (size_t j = 0; j < i; j++)
            if (is_drawn(design, i, j))
                edges += probit_cdf(predict_pair(design, parameters, i, j));
    return 2 * edges / design->at.nodes;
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
    double pairs = 0;
    for (size_t i = 1; i < n; i++)
        for (size_t j = 0; j < i; j++)
            pairs += is_drawn(design, i, j);
    return 2 * pairs / (double)n;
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
    double reach = reach_of(&self->design, parameters);
    *intercept = normal_quantile(self->degree / partners);
    while (reach > 1e-4) {
        reach /= 2;
        *intercept += expected_degree(&self->design, parameters) < self->degree ? reach : -reach;
    }
    return STATUS_OK;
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

/* A pair is above a level if one uniform number is below the probability of that. */
static int8_t draw_level(const struct state_layout *at, const double *parameters, double eta,
                         struct random *random)
{
    const double chance = random_uniform(random);
    size_t level = 0;
    while (level <= at->gap_count && chance < probit_cdf(eta)) {
        eta -= level < at->gap_count ? parameters[at->gaps + level] : 0;
        level++;
    }
    return (int8_t)level;
}

void simulation_draw_ties(const struct simulation *simulation, struct random *random,
                          const double *parameters, int8_t *ties)
{
    const struct design *design = &simulation->design;
    const size_t n = design->at.nodes;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < i; j++) {
            const int8_t level =
                draw_level(&design->at, parameters, predict_pair(design, parameters, i, j), random);
            ties[i * n + j] = ties[j * n + i] = is_drawn(design, i, j) ? level : PAIR_UNOBSERVED;
        }
        ties[i * n + i] = PAIR_UNOBSERVED;
    }
}
