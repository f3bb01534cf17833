#include "models/eigenmodel/kernels/plain.h"

#include "base/vector.h"
#include "input/network/network.h"
#include "models/eigenmodel/kernels/probit.h"

/* For each j of a row in turn. */
static int8_t next_level(const struct tie_rows *rows, size_t i, size_t j, size_t *entry)
{
    if (*entry < rows->starts[i + 1] && rows->partners[*entry] == j)
        return rows->levels[(*entry)++];
    return rows->unlisted;
}

double plain_log_likelihood(const struct design *design, const double *parameters)
{
    const size_t n = design->at.nodes;
    struct interval intervals[MAX_LEVELS];
    level_intervals(&design->at, parameters, intervals);
    double total = 0;
    for (size_t i = 1; i < n; i++) {
        double row = 0;
        for (size_t j = 0, entry = design->rows->starts[i]; j < i; j++) {
            const int8_t level = next_level(design->rows, i, j, &entry);
            if (level != PAIR_UNOBSERVED)
                row += level_log_probability(&intervals[level],
                                             predict_pair(design, parameters, i, j));
        }
        total += row;
    }
    return total;
}

/* Returns the derivative of a pair's term by eta, and adds those by the gaps. */
static double weigh_pair(const struct interval *intervals, size_t level, double eta,
                         double *gap_slopes)
{
    const struct interval *own = &intervals[level];
    const double lower = own->lower - own->sign * eta;
    double weight;
    if (isinf(own->width)) {
        weight = own->sign * probit_slope(-lower);
    } else {
        const double log_probability = probit_log_interval(lower, own->width);
        const double top = exp(probit_log_density(lower + own->width) - log_probability);
        weight = exp(probit_log_density(lower) - log_probability) - top;
        gap_slopes[level - 1] += top;
    }
    for (size_t below = 1; below < level; below++)
        gap_slopes[below - 1] -= weight;
    return weight;
}

static void add_pair(const struct design *design, const double *parameters, size_t i, size_t j,
                     double weight, double *gradient)
{
    const struct state_layout *at = &design->at;
    for (size_t r = 0; r < at->factors; r++) {
        const double *u = parameters + state_column(at, r);
        gradient[state_column(at, r) + i] += weight * parameters[at->eigenvalues + r] * u[j];
        gradient[state_column(at, r) + j] += weight * parameters[at->eigenvalues + r] * u[i];
        gradient[at->eigenvalues + r] += weight * u[i] * u[j];
    }
    gradient[at->intercept] += weight;
    for (size_t p = 0; p < at->coefficient_count; p++)
        gradient[at->coefficients + p] +=
            weight * covariate_at(&design->covariates[p], at->nodes, i, j);
    if (at->local_count) {
        gradient[at->locals + i] += weight;
        gradient[at->locals + j] += weight;
    }
}

void plain_gradient(const struct design *design, const double *parameters, double *gradient)
{
    const size_t n = design->at.nodes;
    struct interval intervals[MAX_LEVELS];
    level_intervals(&design->at, parameters, intervals);
    vector_clear(design->at.size, gradient);
    for (size_t i = 1; i < n; i++) {
        for (size_t j = 0, entry = design->rows->starts[i]; j < i; j++) {
            const int8_t level = next_level(design->rows, i, j, &entry);
            if (level == PAIR_UNOBSERVED)
                continue;
            const double eta = predict_pair(design, parameters, i, j);
            const double weight =
                weigh_pair(intervals, (size_t)level, eta, gradient + design->at.gaps);
            add_pair(design, parameters, i, j, weight, gradient);
        }
    }
}
