#ifndef ANALYSIS_CHAINS_AUTOCORRELATION_H
#define ANALYSIS_CHAINS_AUTOCORRELATION_H

#include <stddef.h>

/* Of chains laid end to end. */
struct chain_variances {
    double within;  /* the mean of the chains' variances */
    double between; /* the variance of their means; 0 for one chain */
};

/* Subtracts each chain's mean from it. A chain has at least two values. */
struct chain_variances chains_centre(double *series, size_t chains, size_t length);

/* The effective sample size of centred chains, by Geyer's initial monotone sequence as in Vehtari,
 * Gelman, Simpson, Carpenter and Bürkner (2021). */
double chains_effective_size(const double *centred, size_t chains, size_t length,
                             struct chain_variances variances);

#endif
