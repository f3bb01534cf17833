#include "models/eigenmodel/kernels/plain.h"

#include "models/eigenmodel/kernels/probit.h"

#include <string.h>

double plain_log_likelihood(const struct network *network, const struct state_layout *at,
                            const double *q)
{
    const size_t n = network->nodes;
    double total = 0;
    for (size_t i = 1; i < n; i++) {
        double row = 0;
        for (size_t j = 0; j < i; j++) {
            const int8_t code = network->adjacency[i * n + j];
            if (code != PAIR_UNOBSERVED)
                row += probit_log_cdf((code ? 1 : -1) * plain_predictor(at, q, i, j));
        }
        total += row;
    }
    return total;
}

void plain_gradient(const struct network *network, const struct state_layout *at, const double *q,
                    double *gradient)
{
    const size_t n = network->nodes;
    const double *eigenvalues = q + at->eigenvalues;
    memset(gradient, 0, at->size * sizeof *gradient);
    for (size_t i = 1; i < n; i++) {
        for (size_t j = 0; j < i; j++) {
            const int8_t code = network->adjacency[i * n + j];
            if (code == PAIR_UNOBSERVED)
                continue;
            const double sign = code ? 1 : -1;
            const double weight = sign * probit_slope(sign * plain_predictor(at, q, i, j));
            for (size_t r = 0; r < at->factors; r++) {
                const double *u = q + state_column(at, r);
                gradient[state_column(at, r) + i] += weight * eigenvalues[r] * u[j];
                gradient[state_column(at, r) + j] += weight * eigenvalues[r] * u[i];
                gradient[at->eigenvalues + r] += weight * u[i] * u[j];
            }
            gradient[at->intercept] += weight;
        }
    }
}
