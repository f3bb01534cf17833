/* A number for each pair of a network's nodes, in any form that a network may have. */
#ifndef INPUT_NETWORK_PAIR_COVARIATE_H
#define INPUT_NETWORK_PAIR_COVARIATE_H

#include "input/network/network.h"

struct pair_covariate {
    double *values; /* nodes x nodes and symmetric; NaN where missing, and on the diagonal */
    struct text description, warnings;
};

/* `key` holds a path, a matrix, or a section with one of them as `file` or `matrix` beside the keys
 * that say how to read it. Nodes are matched by name; a matrix without names is in the network's
 * order. Free the covariate whether or not this succeeds. */
enum status pair_covariate_read(struct pair_covariate *covariate, const char *key,
                                const struct network *network, struct config *config,
                                struct error *error);
void pair_covariate_free(struct pair_covariate *covariate);

#endif
