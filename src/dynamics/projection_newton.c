/* The paper's Algorithm 4 as it stands: Newton's method for f(mu) = g(end). The end is linear in
 * mu, so the derivative of f is G(end) step S phi G(base)^T, and only G(end) changes. */
#include "dynamics/solver.h"

#include <math.h>

enum {
    NEWTON_ITERATIONS = 30
};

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

bool projection_by_newton(struct projection *self, const struct flight *flight)
{
    const struct space *space = self->space;
    const size_t m = space->size, k = space->constraints;
    double last_square = 0;
    projection_find_velocities(self, flight);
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
