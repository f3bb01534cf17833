/* The `sampler` section of a config. */
#ifndef SAMPLER_SETTINGS_H
#define SAMPLER_SETTINGS_H

#include "dynamics/field.h"
#include "input/config/config.h"
#include "manifold/space.h"

enum method {
    METHOD_MAGNETIC,
    METHOD_CANONICAL,
    METHOD_LANGEVIN,
    METHOD_METROPOLIS,
};

/* All but the first learn a scale for each block. */
enum metric {
    METRIC_FIXED,
    METRIC_AUTO,
    METRIC_DIAGONAL,
    METRIC_DENSE,
};

struct sampler_settings {
    enum method method;
    double step_size; /* 0 tunes it */
    size_t steps;     /* 0 tunes it, unless is_nuts */
    bool is_nuts;
    enum metric metric;
    struct matrix scales; /* of the blocks, if `values` is set */
    bool adds_langevin_step;
    enum field_kind structure; /* FIELD_NONE unless the method is magnetic */
    double strength;           /* NaN tunes it */
    size_t candidates;         /* how many random L warm-up chooses from */
    struct matrix matrix;      /* an explicit L, if `values` is set */
};

/* Call the destructor whether or not this succeeds. */
enum status sampler_settings_read(struct sampler_settings *settings, struct config *config,
                                  const struct space *space, struct error *error);
void sampler_settings_free(struct sampler_settings *settings);

/* A block's scale before any tuning. */
double sampler_settings_scale(const struct sampler_settings *settings, size_t block);

/* One rung's L, before its strength is applied: a pure function of these arguments. */
enum status sampler_settings_field(const struct sampler_settings *settings, size_t size,
                                   uint64_t seed, size_t ladder, size_t rung, size_t candidate,
                                   struct field *field, struct error *error);

#endif
