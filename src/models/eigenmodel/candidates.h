/* The pairs that may be edges in a draw of a large network, found without visiting the others.
 *
 * With x_i = U_i |lambda|^(1/2) and a node's height h_i = a_i + |x_i|^2 / 2, no pair's eta is above
 * c + h_i + h_j. Along the nodes in falling order of height, the chance at the last candidate
 * bounds all that follow, so the gap to the next candidate is geometric. */
#ifndef MODELS_EIGENMODEL_CANDIDATES_H
#define MODELS_EIGENMODEL_CANDIDATES_H

#include "base/random.h"
#include "models/eigenmodel/predictor.h"

struct candidates {
    size_t nodes;
    double *heights;
    struct ranked_node *order; /* NULL if every pair is a candidate */
    double reach;              /* no eta is further from the intercept, unless that is NULL */
};

/* Every pair is a candidate in a network that is small enough for a matrix, or that has covariates.
 * The intercept may change afterwards. Call the destructor whether or not this succeeds. */
enum status candidates_create(struct candidates *candidates, const struct state_layout *at,
                              const double *parameters, struct error *error);
void candidates_free(struct candidates *candidates);

/* Begin with `i` set and the rest zero. */
struct candidate {
    size_t i, j;   /* j < i */
    double chance; /* that it had of being a candidate; at least that of an edge */
    size_t passed;
};

bool candidates_next(const struct candidates *candidates, double intercept, struct random *random,
                     struct candidate *candidate);

#endif
