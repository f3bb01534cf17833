#include "dynamics/integrator.h"

#include "base/memory.h"
#include "base/vector.h"
#include "dynamics/projection.h"

#include <math.h>
#include <stdlib.h>

/* As shares of a step's length. The return check only has to tell one root from another. */
#define PROJECTION_TOLERANCE 1e-12
#define RETURN_TOLERANCE 1e-5
#define RETURN_SLACK 4
/* As a share of the distance from the origin: what round-off allows. */
#define LEAST_TOLERANCE 1e-13

/* As a share of a step. The outer kicks are then (3 - sqrt 3) / 6 of the pair, which Blanes, Casas
 * and Sanz-Serna (2014) give for a small energy error on Gaussians of any stable frequency. */
#define MOVED_KICK 0.07735

struct integrator {
    const struct space *space;
    struct projection *projection;
    bool is_curved;
    double *start, *velocity, *mu_prime;
    double *impulse, *back_velocity, *end; /* of the return check; the first is also spare */
};

enum status integrator_create(struct integrator **integrator, const struct space *space,
                              bool has_dense_field, struct error *error)
{
    struct integrator *self = *integrator = malloc(sizeof *self);
    if (!self)
        return OUT_OF_MEMORY(error);
    *self = (struct integrator){
        .space = space,
        .start = doubles_allocate(space->size),
        .velocity = doubles_allocate(space->size),
        .impulse = doubles_allocate(space->size),
        .back_velocity = doubles_allocate(space->size),
        .end = doubles_allocate(space->size),
        .mu_prime = doubles_allocate(space->constraints),
    };
    if (!self->start || !self->velocity || !self->impulse || !self->back_velocity || !self->end ||
        !self->mu_prime)
        return OUT_OF_MEMORY(error);
    for (size_t b = 0; b < space->count; b++)
        self->is_curved |= !space->blocks[b].manifold.type->is_flat;
    return projection_create(&self->projection, space, has_dense_field, error);
}

void integrator_free(struct integrator *integrator)
{
    if (!integrator)
        return;
    projection_free(integrator->projection);
    free(integrator->start);
    free(integrator->velocity);
    free(integrator->impulse);
    free(integrator->back_velocity);
    free(integrator->end);
    free(integrator->mu_prime);
    free(integrator);
}

/* Only blocks with constraints count: the shortest typical step, and the rounding of positions. */
struct lengths {
    double step, rounding;
};

static struct lengths measure(const struct space *space, const struct dynamics *dynamics,
                              const double *q)
{
    double shortest = INFINITY, reach = 0;
    for (size_t b = 0; b < space->count; b++) {
        const struct block *block = &space->blocks[b];
        if (!block->manifold.constraints)
            continue;
        const double spread = dynamics->step_size * dynamics->scales[b];
        const double square = spread * spread * (double)block->manifold.size;
        shortest = square < shortest ? square : shortest;
        const double *part = q + block->offset;
        reach += square + (block->manifold.type->is_frame
                               ? (double)block->manifold.size / (double)block->manifold.rows
                               : vector_dot(block->manifold.size, part, part));
    }
    return (struct lengths){sqrt(shortest), LEAST_TOLERANCE * sqrt(reach)};
}

/* The paper's Phi_1, for which `time` is half a step. */
static void kick(const struct space *space, const struct dynamics *dynamics, double time,
                 struct phase_point *point)
{
    for (size_t b = 0; b < space->count; b++) {
        const size_t at = space->blocks[b].offset;
        vector_add(space->blocks[b].manifold.size, point->p + at, time * dynamics->scales[b],
                   point->force + at);
    }
}

/* The reversed step would leave q with the momentum that arrived there, plus the normal impulse
 * mu' that made it tangent. The first part flies back to the start exactly, so only the second
 * has to be flown, and the solver meets the very problem that the reversed step would set it. */
static bool returns(struct integrator *self, const struct flight *forward, double tolerance)
{
    const struct flight back = {
        .field = forward->field,
        .scales = forward->scales,
        .step = -forward->step,
        .base = forward->end,
        .origin = self->start,
        .tolerance = tolerance,
        .is_rough = true,
        .p = self->impulse,
        .velocity = self->back_velocity,
        .end = self->end,
    };
    vector_clear(self->space->size, back.p);
    space_add_normal(self->space, back.base, self->mu_prime, back.p);
    if (!projection_solve(self->projection, &back))
        return false;
    /* Flat blocks follow the others through the field, in units of their own. */
    double square = 0;
    for (size_t b = 0; b < self->space->count; b++) {
        const struct block *block = &self->space->blocks[b];
        if (!block->manifold.type->is_flat)
            square += vector_squared_distance(block->manifold.size, back.end + block->offset,
                                              self->start + block->offset);
    }
    return square <= RETURN_SLACK * RETURN_SLACK * tolerance * tolerance;
}

/* The projection has moved every block as if it were round. On a flat block that asks no more than
 * a tangent velocity, so the solution holds for any shape. */
static void move_shaped_blocks(struct integrator *self, const struct shapes *shapes,
                               const struct flight *flight)
{
    for (size_t b = 0; b < self->space->count; b++) {
        const struct shape shape = shapes_find(shapes, self->space, b);
        const size_t at = self->space->blocks[b].offset;
        if (shape.form != SHAPE_ROUND)
            shape_move(&shape, flight->origin + at, flight->step * flight->scales[b],
                       flight->velocity + at, self->impulse, flight->end + at);
    }
}

/* The paper's Phi_2, between the impulses mu and mu' that keep it on the manifold. The return check
 * is not the paper's, which takes mu to be unique. */
static enum outcome drift(struct integrator *self, const struct dynamics *dynamics, int direction,
                          struct phase_point *point)
{
    const struct space *space = self->space;
    const struct lengths lengths = measure(space, dynamics, point->q);
    const struct flight flight = {
        .field = dynamics->field,
        .scales = dynamics->scales,
        .step = direction * dynamics->step_size,
        .base = self->start,
        .origin = self->start,
        .tolerance = PROJECTION_TOLERANCE * lengths.step + lengths.rounding,
        .p = point->p,
        .velocity = self->velocity,
        .end = point->q,
    };
    vector_copy(space->size, point->q, self->start);
    if (!projection_solve(self->projection, &flight) || !space_contains(space, point->q))
        return OUTCOME_NO_PROJECTION;
    move_shaped_blocks(self, &dynamics->shapes, &flight);
    dynamics->field->type->deflect(dynamics->field, direction, self->velocity, point->p);
    if (!space_make_tangent(space, point->q, point->p, self->mu_prime))
        return OUTCOME_NO_PROJECTION;
    if (self->is_curved && !dynamics->skips_return_check &&
        !projection_must_return(self->projection, &flight, self->mu_prime) &&
        !returns(self, &flight, RETURN_TOLERANCE * lengths.step + lengths.rounding))
        return OUTCOME_NO_RETURN;
    return OUTCOME_OK;
}

/* The kicks are shares of the step. */
static enum outcome kick_drift_kick(struct integrator *self, const struct dynamics *dynamics,
                                    int direction, double opening, double closing,
                                    struct phase_point *point)
{
    const double step = direction * dynamics->step_size;
    kick(self->space, dynamics, opening * step, point);
    enum outcome outcome = drift(self, dynamics, direction, point);
    if (outcome != OUTCOME_OK)
        return outcome;
    dynamics->force(dynamics->context, point->q, point->force);
    outcome = integrator_take_force(self, &dynamics->shapes, point->q, point->force);
    kick(self->space, dynamics, closing * step, point);
    return outcome;
}

enum outcome integrator_step(struct integrator *integrator, const struct dynamics *dynamics,
                             int direction, struct phase_point *point)
{
    return kick_drift_kick(integrator, dynamics, direction, 0.5, 0.5, point);
}

enum outcome integrator_paired_step(struct integrator *integrator, const struct dynamics *dynamics,
                                    int direction, bool is_first, struct phase_point *point)
{
    const double moved = is_first ? MOVED_KICK : -MOVED_KICK;
    return kick_drift_kick(integrator, dynamics, direction, 0.5 - moved, 0.5 + moved, point);
}

const double *integrator_velocity(const struct integrator *integrator)
{
    return integrator->velocity;
}

enum outcome integrator_take_force(struct integrator *integrator, const struct shapes *shapes,
                                   const double *q, double *force)
{
    for (size_t b = 0; b < integrator->space->count; b++) {
        const struct shape shape = shapes_find(shapes, integrator->space, b);
        shape_pull(&shape, integrator->impulse, force + integrator->space->blocks[b].offset);
    }
    return integrator_make_tangent(integrator, q, force);
}

enum outcome integrator_make_tangent(struct integrator *integrator, const double *q, double *v)
{
    if (!isfinite(vector_dot(integrator->space->size, v, v)))
        return OUTCOME_NOT_FINITE;
    return space_make_tangent(integrator->space, q, v, integrator->mu_prime)
               ? OUTCOME_OK
               : OUTCOME_NO_PROJECTION;
}

enum outcome integrator_draw_momentum(struct integrator *integrator, struct random *random,
                                      const double *q, double *p)
{
    random_normals(random, integrator->space->size, p);
    return integrator_make_tangent(integrator, q, p);
}
