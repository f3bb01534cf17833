/* A scale for each row of a frame, for posteriors that fix some rows far better than others, as a
 * network does its hubs. One block of a model can have them. */
#ifndef SAMPLER_ROW_SCALES_H
#define SAMPLER_ROW_SCALES_H

#include "manifold/space.h"
#include "sampler/settings.h"

/* A part of a tuning, and so of the checkpoint's format. */
struct row_scales {
    double observations; /* of each row */
    double numbers[];    /* the scales, or zeros; then the sums of the observed precisions */
};

/* The block that may get them, or NULL. */
const struct block *row_scales_block(const struct sampler_settings *settings,
                                     const struct space *space);
/* In doubles. */
size_t row_scales_length(const struct block *block);
/* NULL while the rows are alike. They multiply the block's own scale. */
const double *row_scales_in_use(const struct row_scales *rows, const struct block *block);

/* From a state and its tangent force, both in the model's coordinates. */
void row_scales_observe(struct row_scales *rows, const struct block *block, const double *q,
                        const double *force);
void row_scales_forget(struct row_scales *rows, const struct block *block);
/* Renews the scales if there are observations enough. They are first taken up if they gain more
 * than `least_gain`, and then this returns the gain; else 1. */
double row_scales_update(struct row_scales *rows, const struct block *block, double least_gain);

#endif
