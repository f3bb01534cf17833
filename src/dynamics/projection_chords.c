/* A chord method in place of Algorithm 4's Newton's method. It takes Newton's matrix to be a
 * multiple of G G^T, which it nearly is when each coordinate turns little in a step, and learns the
 * multiple by the secant rule. It forms no matrix. */
#include "dynamics/solver.h"

enum {
    CHORD_ITERATIONS = 20
};

/* The method gives up when an iteration leaves more of the distance. */
#define SLOWEST_CONTRACTION 0.4
#define GREATEST_GAIN 2.0

/* Leaves in `g` the constraints where the flight ends, but need not write down that end. */
static void try_flight(struct projection *self, const struct flight *flight)
{
    const struct block *lone = self->lone;
    if (lone && lone->manifold.linear) {
        find_velocity(flight);
        lone->manifold.type->constraint_along(&lone->manifold, flight->origin + lone->offset,
                                              lone_step(self, flight),
                                              flight->velocity + lone->offset, self->g);
    } else {
        fly(self->space, flight);
        space_constraint(self->space, flight->end, self->g);
    }
}

bool projection_by_chords(struct projection *self, const struct flight *flight)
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
