/* The eigenmodel's likelihood as it is written on paper: the reference for the vector kernels. */
#ifndef MODELS_EIGENMODEL_KERNELS_PLAIN_H
#define MODELS_EIGENMODEL_KERNELS_PLAIN_H

#include "input/network/network.h"

/* eta_ij at the state q. */
static inline double plain_predictor(size_t nodes, size_t rank, const double *q, size_t i, size_t j)
{
    const double *eigenvalues = q + nodes * rank;
    double eta = eigenvalues[rank];
    for (size_t r = 0; r < rank; r++)
        eta += eigenvalues[r] * q[r * nodes + i] * q[r * nodes + j];
    return eta;
}

double plain_log_likelihood(const struct network *network, size_t rank, const double *q);
void plain_gradient(const struct network *network, size_t rank, const double *q, double *gradient);

#endif
