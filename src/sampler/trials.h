/* Chooses the length of a trajectory and the field by trial trajectories, which leave the chain
 * where it is. All choices are tried from the same points with the same momenta, so a few probes
 * tell them apart. */
#ifndef SAMPLER_TRIALS_H
#define SAMPLER_TRIALS_H

#include "sampler/chain.h"

/* In radians over a trajectory. A tuned field is never weaker, so rungs always differ. */
#define TRIALS_LEAST_ANGLE 0.15

/* Sets whichever of the tuning's steps, candidate and angle the settings leave open. The effort
 * goes by the scans of the window that has just ended. */
enum status trials_run(struct sampler *sampler, struct chain *chain, struct random random,
                       size_t scans, bool chooses_field, struct error *error);

#endif
