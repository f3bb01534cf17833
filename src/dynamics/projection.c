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
#define GREATEST_GAIN 2.0
/* No iteration is trusted to leave less. */
#define FASTEST_CONTRACTION 1e-3
/* Keeps the proof of a return away from roots that round-off could blur. */
#define LEAST_STRETCH 0.1

struct projection {
    const struct space *space;
    const struct block *frame; /* the only block with constraints, if that is a frame; or NULL */
    bool prefers_newton;
    double *g, *mu, *previous, *total, *matrix;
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
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++)
        if (b->manifold.type->is_frame && b->manifold.constraints == k)
            self->frame = b;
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

static void find_velocity(const struct flight *flight)
{
    flight->field->type->velocity(flight->field, direction_of(flight), 1, flight->p,
                                  flight->velocity);
}

static void fly(const struct space *space, const struct flight *flight)
{
    find_velocity(flight);
    find_end(space, flight);
}

static double frame_step(const struct projection *self, const struct flight *flight)
{
    return flight->step * flight->scales[self->frame - self->space->blocks];
}

/* Leaves in `g` the constraints where the flight ends, but need not write down that end. */
static void try_flight(struct projection *self, const struct flight *flight)
{
    const struct block *frame = self->frame;
    if (frame && frame->manifold.linear) {
        find_velocity(flight);
        frame->manifold.type->constraint_along(&frame->manifold, flight->origin + frame->offset,
                                               frame_step(self, flight),
                                               flight->velocity + frame->offset, self->g);
    } else {
        fly(self->space, flight);
        space_constraint(self->space, flight->end, self->g);
    }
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

/* Whether a correction will leave no more than the tolerance, if it gains as much as the one before
 * it did. Both lengths are squared, and the first correction follows one of length 0. */
static bool is_last_correction(const struct flight *flight, double square, double last_square)
{
    double share = square < last_square && !flight->is_rough ? square / last_square : 1;
    if (share < FASTEST_CONTRACTION * FASTEST_CONTRACTION)
        share = FASTEST_CONTRACTION * FASTEST_CONTRACTION;
    return share * square <= flight->tolerance * flight->tolerance;
}

/* Takes Newton's matrix to be a multiple of G G^T, which it nearly is when each coordinate turns
 * little in a step, and learns the multiple by the secant rule. It forms no matrix. If it fails,
 * it takes its impulses back. */
static bool solve_by_chords(struct projection *self, const struct flight *flight)
{
    const struct space *space = self->space;
    const size_t k = space->constraints;
    double gain = 1, last_square = 0;
    vector_clear(k, self->total);
    for (int iteration = 0; iteration < CHORD_ITERATIONS; iteration++) {
        try_flight(self, flight);
        vector_copy(k, self->g, self->mu);
        if (!space_solve_normal(space, flight->base, self->mu))
            break;
        const double square = vector_dot(k, self->g, self->mu);
        const bool is_last = is_last_correction(flight, square, last_square);
        if (is_last && flight->is_rough) {
            find_end(space, flight);
            return true;
        }
        if (iteration > 0 && square < SLOWEST_CONTRACTION * SLOWEST_CONTRACTION * last_square)
            gain /= 1 - vector_dot(k, self->g, self->previous) / last_square;
        else if (iteration > 0 && !is_last)
            break;
        gain = gain < GREATEST_GAIN ? gain : GREATEST_GAIN;
        vector_copy(k, self->mu, self->previous);
        last_square = square;

        per_step(space, flight, -gain, self->mu);
        vector_add(k, self->total, -1, self->mu);
        space_add_normal(space, flight->base, self->mu, flight->p);
        if (is_last) {
            fly(space, flight);
            return true;
        }
    }
    space_add_normal(space, flight->base, self->total, flight->p);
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
    double last_square = 0;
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
        if (is_last_correction(flight, square, last_square)) {
            space_add_normal(space, flight->base, self->mu, flight->p);
            return true;
        }
        last_square = square;
    }
    return false;
}

/* On a sphere the constraint is a quadratic in the multiplier. This is the root that Newton's
 * method would find. */
static bool solve_on_sphere(struct projection *self, const struct flight *flight)
{
    const size_t m = self->space->size, at = self->frame->offset, n = self->frame->manifold.size;
    find_velocities(self, flight);
    const double *end = flight->end + at, *along = self->velocities + at;
    const double a = vector_dot(n, along, along), b = vector_dot(n, along, end);
    const double c = vector_dot(n, end, end) - 1;
    const double mu = -c / (frame_step(self, flight) * (b + copysign(sqrt(b * b - a * c), b)));
    vector_add(n, flight->p + at, mu, flight->base + at);
    vector_add(m, flight->velocity, mu, self->velocities);
    find_end(self->space, flight);
    return isfinite(mu);
}

bool projection_solve(struct projection *projection, const struct flight *flight)
{
    if (projection->space->constraints == 0) {
        fly(projection->space, flight);
        return true;
    }
    if (projection->frame && projection->space->constraints == 1)
        return solve_on_sphere(projection, flight);
    return (!projection->prefers_newton && solve_by_chords(projection, flight)) ||
           solve_by_newton(projection, flight);
}

/* Measure the multipliers by the distance that they move a frame. The reversed flight has a root at
 * the start, `away` from where its search begins. With a step of length d and a greatest angle t,
 * Newton's matrix there stretches no vector by less than m = 1 - d^2 / 2 - d t / 2 - t^2 / 6, and
 * it changes by at most 1 for each unit of distance. So there is no other root within 2 m, and
 * Newton's method converges from within m / 2. Chords that converge travel under 3 `away`. */
bool projection_must_return(const struct projection *projection, const struct flight *flight,
                            const double *mu)
{
    const struct block *frame = projection->frame;
    if (!frame)
        return false;
    const double step = frame_step(projection, flight);
    const double *velocity = flight->velocity + frame->offset;
    const double d = fabs(step) * sqrt(vector_dot(frame->manifold.size, velocity, velocity));
    const double away = fabs(step) * sqrt(vector_dot(frame->manifold.constraints, mu, mu));
    const double t = fabs(flight->field->turn) * flight->field->fastest;
    const double m = 1 - d * d / 2 - d * t / 2 - t * t / 6;
    return m > LEAST_STRETCH && away < 0.45 * m;
}
