/* Goodness of fit: the network's edges, degrees and triangles against those of networks drawn from
 * the posterior, on the pairs that were observed. An edge is a tie above the lowest level. */
#ifndef MODELS_EIGENMODEL_OUTPUTS_FIT_H
#define MODELS_EIGENMODEL_OUTPUTS_FIT_H

#include "analysis/model_analysis.h"

/* Draws a network for every `thin`-th draw, or for fewer, so that it takes moments. */
enum status fit_of_network(struct fit *fit, const struct pool *pool, size_t thin,
                           struct error *error);
/* The same, but with no checks for a network so large that even the fewest would take seconds. */
enum status fit_if_quick(struct fit *fit, const struct pool *pool, struct error *error);

#endif
