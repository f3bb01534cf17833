/* The nodes' latent positions Z = U |lambda|^(1/2), aligned across draws.
 *
 * The model sees only Z diag(sign lambda) Z^T. So a draw may be turned or reflected among its
 * positive factors, and among its negative ones, and draws of different signatures cannot be
 * aligned at all. Those of the commonest signature are used. */
#ifndef MODELS_EIGENMODEL_OUTPUTS_POSITIONS_H
#define MODELS_EIGENMODEL_OUTPUTS_POSITIONS_H

#include "models/eigenmodel/outputs/latent.h"

struct positions {
    size_t positives;         /* the factors with a positive eigenvalue come first */
    size_t draws, draws_seen; /* of that signature, and of any */
    double *mean, *sd;        /* nodes x factors, by rows, on the principal axes of the mean */
};

/* Call the destructor whether or not this succeeds. */
enum status positions_create(struct positions *positions, struct latent_model *model,
                             struct error *error);
void positions_free(struct positions *positions);

#endif
