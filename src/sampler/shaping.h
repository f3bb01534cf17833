/* Which flat blocks get a diagonal or a dense metric, and when it changes. */
#ifndef SAMPLER_SHAPING_H
#define SAMPLER_SHAPING_H

#include "sampler/chain.h"

/* A change of shape is made for a greater gain, and then calls for a new step size. */
#define SHAPING_LEAST_GAIN 1.2

/* In doubles: a tuning's shapes, each followed by its sums. This layout is part of the checkpoint's
 * format. `places` has room for every block, or is NULL. */
size_t shaping_lay_out(const struct sampler_settings *settings, const struct space *space,
                       struct shape_place *places);
/* In doubles, for sampler.shaping_work. */
size_t shaping_workspace(const struct space *space, const struct shape_place *places);
bool shaping_is_learnt(const struct sampler *sampler, const struct chain *chain);

/* Learns from the first step that the sampler's trajectory has recorded, which it uses up. */
void shaping_observe(struct sampler *sampler, struct chain *chain);

/* Changes the block's shape if its sums call for that, and returns the gain; else 1. `width` gets
 * the scale that suits the new shape. */
double shaping_update(struct sampler *sampler, struct chain *chain, size_t block, double *width);

#endif
