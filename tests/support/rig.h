/* An integrator on one of a list of spaces, in one of a list of fields, under a lumpy potential. */
#ifndef TESTS_RIG_H
#define TESTS_RIG_H

#include "dynamics/integrator.h"

enum rig_space {
    RIG_EUCLIDEAN,
    RIG_AFFINE,
    RIG_CIRCLE,
    RIG_SPHERE,
    RIG_STIEFEL,
    RIG_TALL_STIEFEL, /* large enough to be solved without Newton's matrix */
    RIG_ROTATIONS,
    RIG_IMPLICIT,
    RIG_PRODUCT, /* of one of each kind, each with a scale of its own */
    RIG_SPACES,
};

enum rig_field {
    RIG_NONE,
    RIG_PAIRED,
    RIG_DENSE,
    RIG_ZERO,     /* a dense matrix of zeros */
    RIG_SINGULAR, /* of rank 2 */
    RIG_TINY_PAIRED,
    RIG_TINY_DENSE,
    RIG_FIELDS,
};

enum {
    RIG_SIZE = 48
};

struct rig_state {
    double q[RIG_SIZE], p[RIG_SIZE];
};

struct rig {
    struct space space;
    struct field field;
    struct integrator *integrator;
    struct random random;
    double strength, scales[8];
    struct shapes shapes; /* round, unless a test sets them */
    double scale_of[RIG_SIZE];
    double l[RIG_SIZE * RIG_SIZE]; /* the field's matrix, before its strength */
    struct rig_state start;        /* the same for every field */
};

void rig_add_space(struct space *space, enum rig_space kind);
void rig_open(struct rig *rig, enum rig_space space, enum rig_field field);
void rig_close(struct rig *rig);

/* Asserts that every step succeeds. `step_size` may be negative. */
struct rig_state rig_fly(struct rig *rig, struct rig_state state, double step_size, int steps);
double rig_energy(const struct rig *rig, const struct rig_state *state);
double rig_distance(const struct rig *rig, const struct rig_state *a, const struct rig_state *b);

#endif
