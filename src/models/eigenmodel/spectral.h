/* A start for the eigenmodel from the network's leading eigenvectors. */
#ifndef MODELS_EIGENMODEL_SPECTRAL_H
#define MODELS_EIGENMODEL_SPECTRAL_H

#include "input/network/network.h"

/* Of the adjacency matrix less `density`, with zeros for unobserved pairs: the `count` eigenvalues
 * of largest size, and their vectors, column after column. They are as accurate as a start needs,
 * and orthonormal to rounding. */
enum status spectral_leading(const struct network *network, double density, size_t count,
                             double *vectors, double *values, struct error *error);

#endif
