/* The orthogonal matrices have two components, of determinant 1 and -1, and no trajectory leaves
 * its own. A reflection does. */
#ifndef SAMPLER_REFLECTION_H
#define SAMPLER_REFLECTION_H

#include "sampler/trajectory.h"

/* Metropolis moves on each block that is a whole orthogonal group, with the trajectory as their
 * workspace. Returns the change in the potential. */
double reflect_blocks(struct trajectory *trajectory, const struct target *target,
                      struct random *random, struct state *state);

#endif
