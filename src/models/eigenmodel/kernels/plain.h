/* The eigenmodel's likelihood as it is written on paper: the reference for the vector kernels. */
#ifndef MODELS_EIGENMODEL_KERNELS_PLAIN_H
#define MODELS_EIGENMODEL_KERNELS_PLAIN_H

#include "input/network/network.h"
#include "models/eigenmodel/state.h"

/* eta_ij at the state q. */
static inline double plain_predictor(const struct state_layout *at, const double *q, size_t i,
                                     size_t j)
{
    double eta = q[at->intercept];
    for (size_t r = 0; r < at->factors; r++) {
        const double *u = q + state_column(at, r);
        eta += q[at->eigenvalues + r] * u[i] * u[j];
    }
    return eta;
}

double plain_log_likelihood(const struct network *network, const struct state_layout *at,
                            const double *q);
void plain_gradient(const struct network *network, const struct state_layout *at, const double *q,
                    double *gradient);

#endif
