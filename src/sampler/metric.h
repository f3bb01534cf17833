/* Learns one scale for each block.
 *
 * Under tempering, signs and labels switch, so the spread of positions says little about the width
 * of a mode. Forces do: on a Gaussian the mean squared force is the precision. A curved block adds
 * the precision of a uniform law on a sphere of its curvature, which bounds it when forces fade. */
#ifndef SAMPLER_METRIC_H
#define SAMPLER_METRIC_H

#include "sampler/chain.h"

/* With one block the step size is all the scale there is. */
bool metric_is_learnt(const struct sampler *sampler);

/* Adds the precisions at the chain's state to the tuning's sums. */
void metric_observe(struct sampler *sampler, struct chain *chain, struct random *random);

/* Whether the sums show a flat block that is still on its way. */
bool metric_is_lagging(const struct sampler *sampler, struct tuning *tuning);

/* For a block whose shape has changed: its sd in the new coordinates takes the place of its sum. */
void metric_set_width(struct tuning *tuning, const struct space *space, size_t block, double width);

/* Sets the scales from the sums, and clears those. Returns the factor by which a typical
 * coordinate's scale grew. */
double metric_update(struct sampler *sampler, struct chain *chain, struct random *random);

#endif
