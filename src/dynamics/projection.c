#include "dynamics/projection.h"

#include "base/memory.h"
#include "dynamics/solver.h"

#include <math.h>
#include <stdlib.h>

enum {
    /* Up to this many entries in G, forming Newton's matrix costs less than it saves. */
    SMALL_JACOBIAN = 128,
    /* Chords pass through the field at each iteration, and Newton's method once. Up to this many
     * coordinates a dense field's pass is too cheap for that to count. */
    SMALL_FIELD = 32,
};

/* Keeps the proof of a return away from roots that round-off could blur. */
#define LEAST_STRETCH 0.1

enum status projection_create(struct projection **projection, const struct space *space,
                              bool has_dense_field, struct error *error)
{
    const size_t m = space->size, k = space->constraints;
    struct projection *self = *projection = malloc(sizeof *self);
    if (!self)
        return OUT_OF_MEMORY(error);
    *self = (struct projection){
        .space = space,
        .prefers_newton = (has_dense_field && m > SMALL_FIELD) || k * m <= SMALL_JACOBIAN,
        .g = doubles_allocate(4 * k + k * k),
        .impulses = doubles_allocate((k + 1) * m),
        .velocities = doubles_allocate((k + 1) * m),
        .last_end = doubles_allocate(m),
        .pivots = memory_allocate(k, sizeof(lapack_int)),
    };
    if (!self->g || !self->impulses || !self->velocities || !self->last_end || !self->pivots)
        return OUT_OF_MEMORY(error);
    self->mu = self->g + k;
    self->previous = self->mu + k;
    self->total = self->previous + k;
    self->matrix = self->total + k;
    return STATUS_OK;
}

void projection_free(struct projection *projection)
{
    if (!projection)
        return;
    free(projection->g);
    free(projection->impulses);
    free(projection->velocities);
    free(projection->last_end);
    free(projection->pivots);
    free(projection);
}

void projection_find_velocities(struct projection *self, const struct flight *flight)
{
    const size_t m = self->space->size, k = self->space->constraints;
    vector_clear(k * m, self->impulses);
    vector_clear(k, self->mu);
    for (size_t c = 0; c < k; c++) {
        self->mu[c] = 1;
        space_add_normal(self->space, flight->base, self->mu, self->impulses + c * m);
        self->mu[c] = 0;
    }
    vector_copy(m, flight->p, self->impulses + k * m);
    flight->field->type->velocity(flight->field, direction_of(flight), k + 1, self->impulses,
                                  self->velocities);
    vector_copy(m, self->velocities + k * m, flight->velocity);
    find_end(self->space, flight);
}

/* A block may be given other coordinates between flights. */
static const struct block *lone_block(const struct space *space)
{
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++)
        if (b->manifold.constraints == space->constraints)
            return b;
    return NULL;
}

bool projection_solve(struct projection *projection, const struct flight *flight)
{
    projection->lone = lone_block(projection->space);
    if (projection->space->constraints == 0) {
        fly(projection->space, flight);
        return true;
    }
    if (projection->space->constraints == 1 && projection->lone->manifold.type->is_frame)
        return projection_on_sphere(projection, flight);
    return (!projection->prefers_newton && projection_by_chords(projection, flight)) ||
           projection_by_newton(projection, flight);
}

/* Measure the multipliers by the distance that they move the block, and distances in units of its
 * least radius of curvature. The reversed flight has a root at the start, `away` from where its
 * search begins. With a step of length d and a greatest angle t, Newton's matrix there stretches no
 * vector by less than m = 1 - d - t^2 / 6. On a frame the first order in d cancels, which leaves
 * d^2 / 2 + d t / 2 in its place. The matrix changes by at most 1 for each unit of distance. So
 * there is no other root within 2 m, and Newton's method converges from within m / 2. Chords that
 * converge travel under 3 `away` on a frame, where no normal is longer than at the base, and under
 * 5 `away` elsewhere. */
bool projection_must_return(const struct projection *projection, const struct flight *flight,
                            const double *mu_prime)
{
    const struct block *lone = projection->lone;
    if (!lone || !(lone->manifold.type->is_frame || lone->manifold.type->bending))
        return false;
    const struct manifold *manifold = &lone->manifold;
    const bool is_frame = manifold->type->is_frame;
    const struct bending bending =
        is_frame ? (struct bending){1, 1}
                 : manifold->type->bending(manifold, flight->end + lone->offset);
    const double step = fabs(lone_step(projection, flight)) * bending.curvature;
    const double *velocity = flight->velocity + lone->offset;
    const double d = step * sqrt(vector_dot(manifold->size, velocity, velocity));
    const double away =
        step * bending.normal * sqrt(vector_dot(manifold->constraints, mu_prime, mu_prime));
    const double t = fabs(flight->field->turn) * flight->field->fastest;
    const double m = 1 - (is_frame ? d * d / 2 + d * t / 2 : d) - t * t / 6;
    return m > LEAST_STRETCH && away < (is_frame ? 0.45 : 0.3) * m;
}
