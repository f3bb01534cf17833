/* Hides one fold of a network's pairs, for cross-validation. */
#ifndef MODELS_EIGENMODEL_HOLDOUT_H
#define MODELS_EIGENMODEL_HOLDOUT_H

#include "input/network/network.h"

/* Does what model.holdout asks. `*held_out` is then NULL, or has the hidden pairs' levels and is
 * unobserved elsewhere; release it with free() whether or not this succeeds. The folds depend only
 * on the network and the seed, so that models can be compared on them. */
enum status holdout_apply(int8_t **held_out, struct network *network, struct config *config,
                          struct error *error);

#endif
