/* The unit sphere, with g(q) = (|q|^2 - 1) / 2, so that G = q^T. */
#include "base/vector.h"
#include "manifold/manifold.h"

#include <math.h>

static void constraint(const struct manifold *manifold, const double *q, double *g)
{
    g[0] = (vector_dot(manifold->size, q, q) - 1) / 2;
}

static void jacobian_times(const struct manifold *manifold, const double *q, const double *v,
                           double *out)
{
    out[0] = vector_dot(manifold->size, q, v);
}

static void add_normal(const struct manifold *manifold, const double *q, const double *mu,
                       double *v)
{
    vector_add(manifold->size, v, mu[0], q);
}

static bool project(const struct manifold *manifold, double *q)
{
    const double square = vector_dot(manifold->size, q, q);
    if (!isnormal(square))
        return false;
    vector_scale(manifold->size, 1 / sqrt(square), q);
    return true;
}

static void draw_uniform(const struct manifold *manifold, struct random *random, double *q)
{
    do
        random_normals(random, manifold->size, q);
    while (!project(manifold, q));
}

static const struct manifold_type sphere = {
    .name = "sphere",
    .is_frame = true,
    .constraint = constraint,
    .jacobian_times = jacobian_times,
    .add_normal = add_normal,
    .project = project,
    .draw_uniform = draw_uniform,
};

enum status manifold_sphere(struct manifold *manifold, size_t size, struct error *error)
{
    if (size < 2)
        return BAD_INPUT(error, "a sphere needs at least 2 coordinates, not %zu", size);
    *manifold = (struct manifold){.type = &sphere, .size = size, .constraints = 1, .rows = size};
    return STATUS_OK;
}
