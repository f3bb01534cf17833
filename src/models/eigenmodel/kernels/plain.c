#include "models/eigenmodel/kernels/plain.h"

#include "models/eigenmodel/kernels/probit.h"

#include <string.h>

double plain_log_likelihood(const struct network *network, size_t rank, const double *q)
{
    const size_t n = network->nodes;
    double total = 0;
    for (size_t i = 1; i < n; i++) {
        double row = 0;
        for (size_t j = 0; j < i; j++) {
            const int8_t code = network->adjacency[i * n + j];
            if (code != PAIR_UNOBSERVED)
                row += probit_log_cdf((code ? 1 : -1) * plain_predictor(n, rank, q, i, j));
        }
        total += row;
    }
    return total;
}

void plain_gradient(const struct network *network, size_t rank, const double *q, double *gradient)
{
    const size_t n = network->nodes;
    const double *eigenvalues = q + n * rank;
    memset(gradient, 0, (n * rank + rank + 1) * sizeof *gradient);
    for (size_t i = 1; i < n; i++) {
        for (size_t j = 0; j < i; j++) {
            const int8_t code = network->adjacency[i * n + j];
            if (code == PAIR_UNOBSERVED)
                continue;
            const double sign = code ? 1 : -1;
            const double weight = sign * probit_slope(sign * plain_predictor(n, rank, q, i, j));
            for (size_t r = 0; r < rank; r++) {
                const double *u = q + r * n;
                gradient[r * n + i] += weight * eigenvalues[r] * u[j];
                gradient[r * n + j] += weight * eigenvalues[r] * u[i];
                gradient[n * rank + r] += weight * u[i] * u[j];
            }
            gradient[n * rank + rank] += weight;
        }
    }
}
