/* Sums over the pairs of a sparse network that do not visit most of them.
 *
 * Let x_i = U_i |Lambda|^(1/2) and J = sign Lambda, and let a be the node effects less their mean.
 * Then eta_ij = centre + t, with t = a_i + a_j + x_i^T J x_j. Where |t| is within a reach, a pair
 * without an edge has a term that is a polynomial in t. Its sum over many j is a polynomial in
 * (x_i, a_i), whose coefficients need only the moments of those (x_j, a_j). The staircase says
 * which j that holds for. The other pairs are visited, and the ties are mended afterwards.
 *
 * The variables are x and then a. Monomials are in the dictionary order of their powers. Those that
 * differ only in the last variable make a run. */
#ifndef MODELS_EIGENMODEL_KERNELS_SERIES_H
#define MODELS_EIGENMODEL_KERNELS_SERIES_H

#include "models/eigenmodel/kernels/polynomial.h"
#include "models/eigenmodel/kernels/staircase.h"
#include "models/eigenmodel/kernels/tie_list.h"

enum {
    /* Idle ones, which are zero, make up the number. */
    LEAST_VARIABLES = 2,
    MOST_VARIABLES = 6,
    /* A thread's workspace has this many numbers for each monomial. */
    SCRATCH_PER_MONOMIAL = 8,
};

struct monomial_run {
    size_t length;
    double weight; /* the product of J^power / power! over all variables but the last */
};

struct series {
    struct state_layout at;
    size_t variables, most_monomials;
    struct staircase stairs;
    struct tie_list ties;
    struct chebyshev_table chebyshev;
    double inverse_factorials[MOST_DEGREE + 1];
    /* What the series must cost less than, as a share of visiting all pairs. Tests change it. */
    double most_cost;

    /* From series_plan. */
    double scales[MOST_VARIABLES], signs[MOST_VARIABLES]; /* 0 but for the factors */
    double mean_effect;
    struct polynomial polynomial;
    size_t monomials, run_count;
    struct monomial_run *runs;
    double last_weights[MOST_DEGREE + 1]; /* as those of the runs, for the last variable */
    struct region far;

    /* Workspace. */
    double *moments; /* a row for each group, and after series_accumulate for all up to it */
    double *scratch;
};

/* Leaves NULL for a design that no position would make it pay for. Call series_free whether or not
 * this succeeds. */
enum status series_create(struct series **series, const struct design *design, size_t threads,
                          struct error *error);
void series_free(struct series *series);

/* Each chooses the cheapest reach, or returns false if it is cheaper to visit all pairs. The choice
 * depends on nothing but the arguments, so that a step stays reversible. `tolerance` is the error
 * allowed in the log likelihood. */
bool series_plan_force(struct series *series, const double *parameters);
bool series_plan_potential(struct series *series, const double *parameters, double tolerance);

void series_accumulate(const struct series *series);

/* The polynomial that gives a node of the group its sum over all that are within reach, itself not
 * excepted: of minus their terms if `order` is 0, and of W if it is 1. */
void series_translate(const struct series *series, size_t group, size_t order, double *local);
/* The sum of such a polynomial over the group's nodes. */
double series_sum(const struct series *series, size_t group, const double *local);

static inline double *series_scratch(const struct series *series, size_t thread)
{
    return series->scratch + thread * SCRATCH_PER_MONOMIAL * series->most_monomials;
}

#endif
