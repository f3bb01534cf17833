#include "models/eigenmodel/predictor.h"

#include "base/vector.h"
#include "models/eigenmodel/kernels/probit.h"

const char *const term_names[] = {"same", "sum", "difference", "product", NULL};

void predict_row(const struct design *design, const double *parameters, size_t i, size_t first,
                 size_t end, double *eta)
{
    const struct state_layout *at = &design->at;
    const size_t count = end - first;
    for (size_t k = 0; k < count; k++)
        eta[k] = parameters[at->intercept];
    for (size_t r = 0; r < at->factors; r++) {
        const double *u = parameters + state_column(at, r);
        vector_add(count, eta, parameters[at->eigenvalues + r] * u[i], u + first);
    }
    for (size_t k = 0; at->local_count && k < count; k++)
        eta[k] += parameters[at->locals + i] + parameters[at->locals + first + k];
    for (size_t p = 0; p < at->coefficient_count; p++) {
        const struct covariate covariate = design->covariates[p];
        const double coefficient = parameters[at->coefficients + p];
        for (size_t k = 0; k < count; k++)
            eta[k] += coefficient * covariate_at(&covariate, at->nodes, i, first + k);
    }
}

void level_intervals(const struct state_layout *at, const double *parameters,
                     struct interval *intervals)
{
    double threshold = 0;
    intervals[0] = (struct interval){0, INFINITY, -1};
    for (size_t k = 0; k < at->gap_count; k++) {
        intervals[k + 1] = (struct interval){threshold, parameters[at->gaps + k], 1};
        threshold += parameters[at->gaps + k];
    }
    intervals[at->gap_count + 1] = (struct interval){threshold, INFINITY, 1};
}

double level_log_probability(const struct interval *interval, double eta)
{
    return probit_log_interval(interval->lower - interval->sign * eta, interval->width);
}
