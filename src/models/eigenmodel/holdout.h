/* Hides one fold of a network's pairs, for cross-validation. */
#ifndef MODELS_EIGENMODEL_HOLDOUT_H
#define MODELS_EIGENMODEL_HOLDOUT_H

#include "input/network/network.h"

/* Does what model.holdout asks. `held_out` then has no nodes, or lists the hidden pairs with their
 * levels; call its destructor whether or not this succeeds. The folds depend only on the network
 * and those keys, so that models can be compared on them. */
enum status holdout_apply(struct tie_rows *held_out, struct network *network, struct config *config,
                          struct error *error);

#endif
