#include "dynamics/projection.h"

#include "base/memory.h"
#include "base/vector.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

enum {
    NEWTON_ITERATIONS = 30,
    CHORD_ITERATIONS = 20,
    /* Up to this many entries in G, forming Newton's matrix costs less than it saves. */
    SMALL_JACOBIAN = 128,
};

/* The chord method gives way to Newton's when an iteration leaves more of the distance. */
#define SLOWEST_CONTRACTION 0.4

struct projection {
    const struct space *space;
    bool prefers_newton;
    double *g, *mu, *previous, *matrix;
    /* A row for each constraint and a last one for p: before and after the field. */
    double *impulses, *velocities;
    double *last_end;
    lapack_int *pivots;
};

enum status projection_create(struct projection **projection, const struct space *space,
                              bool has_dense_field, struct error *error)
{
    const size_t m = space->size, k = space->constraints;
    struct projection *self = *projection = malloc(sizeof *self);
    if (!self)
        return OUT_OF_MEMORY(error);
    *self = (struct projection){
        .space = space,
        .prefers_newton = has_dense_field || k * m <= SMALL_JACOBIAN,
        .g = doubles_allocate(3 * k + k * k),
        .impulses = doubles_allocate((k + 1) * m),
        .velocities = doubles_allocate((k + 1) * m),
        .last_end = doubles_allocate(m),
        .pivots = memory_allocate(k, sizeof(lapack_int)),
    };
    if (!self->g || !self->impulses || !self->velocities || !self->last_end || !self->pivots)
        return OUT_OF_MEMORY(error);
    self->mu = self->g + k;
    self->previous = self->mu + k;
    self->matrix = self->previous + k;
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

static int direction_of(const struct flight *flight)
{
    return flight->step > 0 ? 1 : -1;
}

static void find_end(const struct space *space, const struct flight *flight)
{
    for (size_t b = 0; b < space->count; b++) {
        const size_t at = space->blocks[b].offset;
        vector_combine(space->blocks[b].manifold.size, flight->origin + at,
                       flight->step * flight->scales[b], flight->velocity + at, flight->end + at);
    }
}

static void fly(const struct space *space, const struct flight *flight)
{
    flight->field->type->velocity(flight->field, direction_of(flight), 1, flight->p,
                                  flight->velocity);
    find_end(space, flight);
}

/* Divides each block's constraints by step * scale, which turns a distance into a velocity. */
static void per_step(const struct space *space, const struct flight *flight, double factor,
                     double *g)
{
    for (size_t b = 0; b < space->count; b++) {
        const double ratio = factor / (flight->step * flight->scales[b]);
        for (size_t c = 0; c < space->blocks[b].manifold.constraints; c++)
            *g++ *= ratio;
    }
}

/* Takes Newton's matrix to be a multiple of G G^T, which it nearly is when each coordinate turns
 * little in a step, and learns the multiple by the secant rule. It forms no matrix. */
static bool solve_by_chords(struct projection *self, const struct flight *flight)
{
    const struct space *space = self->space;
    const size_t k = space->constraints;
    double gain = 1, last_square = INFINITY;
    fly(space, flight);
    for (int iteration = 0; iteration < CHORD_ITERATIONS; iteration++) {
        space_constraint(space, flight->end, self->g);
        vector_copy(k, self->g, self->mu);
        if (!space_solve_normal(space, flight->base, self->mu))
            return false;
        const double square = vector_dot(k, self->g, self->mu);
        const bool is_last = square <= flight->tolerance * flight->tolerance;
        if (is_last && flight->is_rough)
            return true;
        if (!is_last && !(square < SLOWEST_CONTRACTION * SLOWEST_CONTRACTION * last_square))
            return false;
        if (iteration > 0 && !is_last)
            gain /= 1 - vector_dot(k, self->g, self->previous) / last_square;
        vector_copy(k, self->mu, self->previous);
        last_square = square;

        per_step(space, flight, -gain, self->mu);
        space_add_normal(space, flight->base, self->mu, flight->p);
        fly(space, flight);
        if (is_last)
            return true;
    }
    return false;
}

/* Sends every row of G, and p, through the field in one pass. */
static void find_velocities(struct projection *self, const struct flight *flight)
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

/* Leaves Newton's change of the multipliers in `g`. */
static bool find_newton_change(struct projection *self, const struct flight *flight)
{
    const struct space *space = self->space;
    const size_t k = space->constraints;
    space_constraint(space, flight->end, self->g);
    per_step(space, flight, -1, self->g);
    for (size_t c = 0; c < k; c++)
        space_jacobian_times(space, flight->end, self->velocities + c * space->size,
                             self->matrix + c * k);
    if (k == 1) {
        self->g[0] /= self->matrix[0];
        return true;
    }
    const lapack_int n = (lapack_int)k;
    return LAPACKE_dgetf2_work(LAPACK_COL_MAJOR, n, n, self->matrix, n, self->pivots) == 0 &&
           LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', n, 1, self->matrix, n, self->pivots, self->g,
                               n) == 0;
}

static bool solve_by_newton(struct projection *self, const struct flight *flight)
{
    const struct space *space = self->space;
    const size_t m = space->size, k = space->constraints;
    find_velocities(self, flight);
    for (int iteration = 0; iteration < NEWTON_ITERATIONS; iteration++) {
        if (!find_newton_change(self, flight))
            return false;
        for (size_t c = 0; c < k; c++) {
            self->mu[c] += self->g[c];
            vector_add(m, flight->velocity, self->g[c], self->velocities + c * m);
        }
        vector_copy(m, flight->end, self->last_end);
        find_end(space, flight);
        const double square = vector_squared_distance(m, flight->end, self->last_end);
        if (!isfinite(square))
            return false;
        if (square <= flight->tolerance * flight->tolerance) {
            space_add_normal(space, flight->base, self->mu, flight->p);
            return true;
        }
    }
    return false;
}

bool projection_solve(struct projection *projection, const struct flight *flight)
{
    if (projection->space->constraints == 0) {
        fly(projection->space, flight);
        return true;
    }
    return (!projection->prefers_newton && solve_by_chords(projection, flight)) ||
           solve_by_newton(projection, flight);
}
