/* What the solvers behind projection_solve share. Each seeks the root of f in the paper's
 * Algorithm 4, adds the impulse to the flight's momentum, and returns false if it finds none. */
#ifndef DYNAMICS_SOLVER_H
#define DYNAMICS_SOLVER_H

#include "base/vector.h"
#include "dynamics/projection.h"

#include <lapacke.h>

/* No iteration is trusted to leave less of the distance. */
#define FASTEST_CONTRACTION 1e-3

struct projection {
    const struct space *space;
    const struct block *lone; /* the only block with constraints, or NULL */
    bool prefers_newton;
    double *g, *mu, *previous, *total, *matrix;
    /* A row for each constraint and a last one for p: before and after the field. */
    double *impulses, *velocities;
    double *last_end;
    lapack_int *pivots;
};

bool projection_by_newton(struct projection *self, const struct flight *flight);
/* If it fails, it takes its impulses back, so that Newton's method can start afresh. */
bool projection_by_chords(struct projection *self, const struct flight *flight);
/* For a space whose one constraint is a sphere's. */
bool projection_on_sphere(struct projection *self, const struct flight *flight);

/* Sends every row of G, and p, through the field in one pass, and flies with mu = 0. */
void projection_find_velocities(struct projection *self, const struct flight *flight);

static inline int direction_of(const struct flight *flight)
{
    return flight->step > 0 ? 1 : -1;
}

static inline void find_end(const struct space *space, const struct flight *flight)
{
    for (size_t b = 0; b < space->count; b++) {
        const size_t at = space->blocks[b].offset;
        vector_combine(space->blocks[b].manifold.size, flight->origin + at,
                       flight->step * flight->scales[b], flight->velocity + at, flight->end + at);
    }
}

static inline void find_velocity(const struct flight *flight)
{
    flight->field->type->velocity(flight->field, direction_of(flight), 1, flight->p,
                                  flight->velocity);
}

static inline void fly(const struct space *space, const struct flight *flight)
{
    find_velocity(flight);
    find_end(space, flight);
}

static inline double lone_step(const struct projection *self, const struct flight *flight)
{
    return flight->step * flight->scales[self->lone - self->space->blocks];
}

/* Divides each block's constraints by step * scale, which turns a distance into a velocity. */
static inline void per_step(const struct space *space, const struct flight *flight, double factor,
                            double *g)
{
    for (size_t b = 0; b < space->count; b++) {
        const double ratio = factor / (flight->step * flight->scales[b]);
        for (size_t c = 0; c < space->blocks[b].manifold.constraints; c++)
            *g++ *= ratio;
    }
}

/* Whether a correction will leave no more than the tolerance, if it gains as much as the one before
 * it did. Both lengths are squared, and the first correction follows one of length 0. */
static inline bool is_last_correction(const struct flight *flight, double square,
                                      double last_square)
{
    double share = square < last_square && !flight->is_rough ? square / last_square : 1;
    if (share < FASTEST_CONTRACTION * FASTEST_CONTRACTION)
        share = FASTEST_CONTRACTION * FASTEST_CONTRACTION;
    return share * square <= flight->tolerance * flight->tolerance;
}

#endif
