/* The coordinates in which a trajectory is integrated: the model's, but for a frame whose rows have
 * scales. */
#ifndef SAMPLER_STRETCHING_H
#define SAMPLER_STRETCHING_H

#include "manifold/space.h"

struct stretching {
    struct space space; /* for the integrator; it shares the model's manifolds */
    const struct space *model_space;
    const struct block *frame; /* the model's block that may have scales, or NULL */
    struct manifold stretched;
    bool is_stretched;
    double *x;
};

/* Call stretching_free whether or not this succeeds. */
enum status stretching_create(struct stretching *stretching, const struct space *space,
                              const struct block *frame, struct error *error);
void stretching_free(struct stretching *stretching);

/* NULL for the model's own. */
void stretching_choose(struct stretching *stretching, const double *row_scales);
/* The coordinates of q. The result is q itself, or holds until the next call. */
double *stretching_apply(struct stretching *stretching, double *q);
/* The reverse. It does nothing if they are the model's own. */
void stretching_restore(const struct stretching *stretching, const double *x, double *q);

/* What the potential gains in these coordinates, and what becomes of the model's force. */
double stretching_potential(const struct stretching *stretching, const double *x);
void stretching_pull(const struct stretching *stretching, const double *x, double *force);

#endif
