#include "models/eigenmodel/kernels/series.h"

#include "base/memory.h"
#include "base/vector.h"

#include <stdlib.h>

#define MOST_MONOMIALS 32768
/* With the staircase's limit on norms, this keeps the force within the range of a float. */
#define MOST_SINGLE_DEGREE 24
/* The force divides by a scale. No eigenvalue this small shows in eta. */
#define LEAST_EIGENVALUE 1e-30

/* A node's force sums n errors that may all agree, and the energy's error sums those of n nodes
 * with random signs. So the error in each W may be this times n^-1.5, but no more
 * than about that of the fine fit. */
#define FORCE_TOLERANCE 4
#define MOST_FORCE_ERROR 3e-5

static const double REACHES[] = {0.125, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75,
                                 2,     2.25, 2.5, 2.75, 3, 3.5,  4,   4.5};

/* In units of the time that it takes to visit one pair. */
struct costs {
    double fixed, node, tie;
    double of_node, of_group; /* for each monomial */
    double most_degree;
};

static const struct costs FORCE_COSTS = {20000, 40, 10, 0.12, 6, MOST_SINGLE_DEGREE};
static const struct costs POTENTIAL_COSTS = {10000, 8, 5, 0.03, 2, MOST_DEGREE};

static double count_monomials(size_t variables, double degree)
{
    double count = 1;
    for (size_t k = 1; k <= variables; k++)
        count = count * (degree + (double)k) / (double)k;
    return count;
}

static double overhead(const struct costs *costs, size_t nodes, size_t ties)
{
    return costs->fixed + costs->node * (double)nodes + costs->tie * (double)ties;
}

static double count_pairs(size_t nodes)
{
    return (double)nodes * ((double)nodes - 1) / 2;
}

enum status series_create(struct series **series, const struct design *design, size_t threads,
                          struct error *error)
{
    const struct state_layout *at = &design->at;
    const size_t n = at->nodes, variables = at->factors + (at->local_count > 0);
    *series = NULL;
    if (at->coefficient_count || variables > MOST_VARIABLES ||
        2 * overhead(&FORCE_COSTS, n, design->rows->starts[n] / 2) > count_pairs(n))
        return STATUS_OK;
    struct series *self = *series = calloc(1, sizeof *self);
    if (!self)
        return OUT_OF_MEMORY(error);
    self->at = *at;
    self->variables = variables > LEAST_VARIABLES ? variables : LEAST_VARIABLES;
    self->most_monomials =
        fmin(fmin(MOST_MONOMIALS, 16 * n), count_monomials(self->variables, MOST_DEGREE));
    self->most_cost = 1;
    chebyshev_tabulate(&self->chebyshev);
    for (size_t k = 0; k <= MOST_DEGREE; k++)
        self->inverse_factorials[k] = k ? self->inverse_factorials[k - 1] / (double)k : 1;
    TRY(staircase_create(&self->stairs, n, error));
    TRY(tie_list_create(&self->ties, design, error));
    const size_t groups = self->stairs.group_count, padded = self->stairs.starts[groups];
    self->runs = memory_allocate(self->most_monomials, sizeof *self->runs);
    self->far.first_columns = memory_allocate(padded / TILE_ROWS, sizeof(uint32_t));
    self->moments = doubles_allocate(groups * self->most_monomials);
    self->scratch = doubles_allocate(threads * SCRATCH_PER_MONOMIAL * self->most_monomials);
    return self->runs && self->far.first_columns && self->moments && self->scratch
               ? STATUS_OK
               : OUT_OF_MEMORY(error);
}

void series_free(struct series *series)
{
    if (!series)
        return;
    staircase_free(&series->stairs);
    tie_list_free(&series->ties);
    free(series->runs);
    free(series->far.first_columns);
    free(series->moments);
    free(series->scratch);
    free(series);
}

/* For any b, t is the product of (J x_i, a_i / b, b) and (x_j, b, a_j / b), and so at most the
 * product of their norms. The bound is tight where a = b^2. */
static VECTORISED void measure_nodes(struct series *self, const double *parameters)
{
    const struct state_layout *at = &self->at;
    const double *effects = parameters + at->locals;
    const size_t n = at->nodes;
    float *restrict squares = self->stairs.squares;
    double sum = 0;
    for (size_t i = 0; i < at->local_count; i++)
        sum += effects[i];
    const double mean = self->mean_effect = sum / (double)n;
    if (at->local_count) {
        const double variance = vector_dot(n, effects, effects) / (double)n - mean * mean;
        const double b2 = sqrt(fmax(variance, 1e-12)), inverse = 1 / b2;
        for (size_t i = 0; i < n; i++)
            squares[i] = b2 + inverse * (effects[i] - mean) * (effects[i] - mean);
    } else {
        for (size_t i = 0; i < n; i++)
            squares[i] = 0;
    }
    for (size_t r = 0; r < at->factors; r++) {
        const double eigenvalue = parameters[at->eigenvalues + r];
        const double size =
            fabs(eigenvalue) < LEAST_EIGENVALUE ? LEAST_EIGENVALUE : fabs(eigenvalue);
        const double *u = parameters + state_column(at, r);
        self->scales[r] = sqrt(size);
        self->signs[r] = copysign(1, eigenvalue);
        for (size_t i = 0; i < n; i++)
            squares[i] += (float)(size * u[i] * u[i]);
    }
}

/* Of the staircase as it is cut. */
static double find_cost(const struct series *self, const struct costs *costs, double degree)
{
    const struct staircase *stairs = &self->stairs;
    const double monomials = count_monomials(self->variables, degree);
    if (!(degree <= costs->most_degree) || monomials > (double)self->most_monomials)
        return INFINITY;
    /* A node effect's powers mix, so that each monomial of a group takes a sum over its run. */
    const double mixing = self->at.local_count ? 1 + degree / (double)(self->variables + 1) : 1;
    return overhead(costs, stairs->nodes, self->ties.count) + stairs->far_pairs +
           monomials * (costs->of_node * (double)stairs->starts[stairs->near_groups] +
                        costs->of_group * mixing * (double)stairs->near_groups);
}

static void list_runs(struct series *self, size_t variable, size_t degree, double weight)
{
    if (variable + 1 == self->variables) {
        self->runs[self->run_count++] = (struct monomial_run){degree + 1, weight};
        self->monomials += degree + 1;
        return;
    }
    for (size_t power = 0; power <= degree; power++) {
        list_runs(self, variable + 1, degree - power, weight);
        weight *= self->signs[variable] / (double)(power + 1);
    }
}

static void adopt_cut(struct series *self)
{
    const double sign = self->at.local_count ? 1 : self->signs[self->variables - 1];
    self->monomials = self->run_count = 0;
    list_runs(self, 0, self->polynomial.degree, 1);
    self->last_weights[0] = 1;
    for (size_t power = 1; power <= self->polynomial.degree; power++)
        self->last_weights[power] = self->last_weights[power - 1] * sign / (double)power;
    staircase_far_region(&self->stairs, &self->far);
}

static bool plan(struct series *self, const double *parameters, const struct costs *costs,
                 struct fit_request request)
{
    measure_nodes(self, parameters);
    staircase_sort(&self->stairs);
    request.centre = parameters[self->at.intercept] + 2 * self->mean_effect;
    const double limit = self->most_cost * count_pairs(self->at.nodes);
    double least = limit;
    size_t count = 0;
    for (size_t k = 0; k < COUNT_OF(REACHES); k++) {
        request.reach = REACHES[k];
        staircase_cut(&self->stairs, request.reach);
        const double cost = find_cost(self, costs, polynomial_guess_degree(&request));
        if (cost < least) {
            least = cost;
            count = k + 1;
        }
    }
    /* The guess may have been too low. */
    while (count-- > 0) {
        request.reach = REACHES[count];
        staircase_cut(&self->stairs, request.reach);
        if (polynomial_fit(&self->polynomial, &self->chebyshev, &request) &&
            find_cost(self, costs, (double)self->polynomial.degree) < limit) {
            adopt_cut(self);
            return true;
        }
    }
    return false;
}

bool series_plan_force(struct series *series, const double *parameters)
{
    const double n = series->at.nodes;
    const struct fit_request request = {
        .tolerance = fmin(FORCE_TOLERANCE / (n * sqrt(n)), MOST_FORCE_ERROR), .is_of_slope = true};
    return plan(series, parameters, &FORCE_COSTS, request);
}

bool series_plan_potential(struct series *series, const double *parameters, double tolerance)
{
    const struct fit_request request = {.tolerance = tolerance / count_pairs(series->at.nodes)};
    return plan(series, parameters, &POTENTIAL_COSTS, request);
}

void series_accumulate(const struct series *series)
{
    const size_t count = series->monomials;
    for (size_t g = 1; g < series->stairs.near_groups; g++)
        vector_add(count, series->moments + g * count, 1, series->moments + (g - 1) * count);
}

/* With derivatives d, the polynomial is the sum of d_(|k| + p + q) (J x_i x_j)^k a_i^p a_j^q over
 * k! p! q!, by the multinomial theorem. */
void series_translate(const struct series *series, size_t group, size_t order, double *local)
{
    const double *moments = series->moments + (series->stairs.steps[group] - 1) * series->monomials;
    const double *weights = series->last_weights;
    for (size_t r = 0; r < series->run_count; r++) {
        const struct monomial_run run = series->runs[r];
        const double *d =
            series->polynomial.derivatives + order + series->polynomial.degree + 1 - run.length;
        for (size_t p = 0; p < run.length; p++) {
            double sum = series->at.local_count ? 0 : d[p] * moments[p];
            for (size_t q = 0; series->at.local_count && p + q < run.length; q++)
                sum += d[p + q] * (weights[q] * moments[q]);
            local[p] = run.weight * weights[p] * sum;
        }
        moments += run.length;
        local += run.length;
    }
}

double series_sum(const struct series *series, size_t group, const double *local)
{
    const size_t count = series->monomials;
    const double *moments = series->moments + group * count;
    return vector_dot(count, local, moments) -
           (group ? vector_dot(count, local, moments - count) : 0);
}
