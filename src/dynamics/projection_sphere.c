/* On a sphere, f in the paper's Algorithm 4 is a quadratic in mu. This is the root that Newton's
 * method would find. */
#include "dynamics/solver.h"

#include <math.h>

bool projection_on_sphere(struct projection *self, const struct flight *flight)
{
    const size_t m = self->space->size, at = self->lone->offset, n = self->lone->manifold.size;
    projection_find_velocities(self, flight);
    const double *end = flight->end + at, *along = self->velocities + at;
    const double a = vector_dot(n, along, along), b = vector_dot(n, along, end);
    const double c = vector_dot(n, end, end) - 1;
    const double mu = -c / (lone_step(self, flight) * (b + copysign(sqrt(b * b - a * c), b)));
    vector_add(n, flight->p + at, mu, flight->base + at);
    vector_add(m, flight->velocity, mu, self->velocities);
    find_end(self->space, flight);
    return isfinite(mu);
}
