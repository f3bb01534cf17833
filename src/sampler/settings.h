/* The `sampler` section of a config. */
#ifndef SAMPLER_SETTINGS_H
#define SAMPLER_SETTINGS_H

#include "dynamics/field.h"
#include "input/config.h"

enum method {
    METHOD_MAGNETIC,
    METHOD_CANONICAL,
    METHOD_LANGEVIN,
    METHOD_METROPOLIS,
};

struct sampler_settings {
    enum method method;
    double step_size; /* 0 tunes it */
    size_t steps;     /* 0 tunes it, unless is_nuts */
    bool is_nuts;
    bool has_identity_metric;
    bool adds_langevin_step;
    enum field_kind structure; /* FIELD_NONE unless the method is magnetic */
    double strength;           /* NaN tunes it */
    size_t candidates;         /* how many random L warm-up chooses from */
    struct matrix matrix;      /* an explicit L, if `values` is set */
};

/* `size` is the length of a state. Call the destructor whether or not this succeeds. */
enum status sampler_settings_read(struct sampler_settings *settings, struct config *config,
                                  size_t size, struct error *error);
void sampler_settings_free(struct sampler_settings *settings);

/* One rung's L, before its strength is applied: a pure function of these arguments. */
enum status sampler_settings_field(const struct sampler_settings *settings, size_t size,
                                   uint64_t seed, size_t ladder, size_t rung, size_t candidate,
                                   struct field *field, struct error *error);

#endif
