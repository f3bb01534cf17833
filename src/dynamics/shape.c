#include "dynamics/shape.h"

#include "base/vector.h"

#include <math.h>

size_t shape_length(const struct manifold *manifold, enum shape_form room)
{
    const size_t n = manifold->size;
    return room == SHAPE_ROUND ? 1
                               : 1 + (manifold->constraints + (room == SHAPE_DENSE ? n : 1)) * n;
}

struct shape shapes_find(const struct shapes *shapes, const struct space *space, size_t block)
{
    const struct manifold *manifold = &space->blocks[block].manifold;
    struct shape shape = {.manifold = manifold};
    if (!shapes->places || shapes->places[block].room == SHAPE_ROUND)
        return shape;
    double *values = shapes->values + shapes->places[block].offset;
    if (values[0] != SHAPE_ROUND)
        shape.form = values[0] == SHAPE_DIAGONAL ? SHAPE_DIAGONAL : shapes->places[block].room;
    shape.mirrors = values + 1;
    shape.factor = shape.mirrors + manifold->constraints * manifold->size;
    return shape;
}

void shape_write_factor(const struct shape *shape, enum shape_form form, double *factor)
{
    const size_t n = shape->manifold->rows, columns = form == SHAPE_DENSE ? n : 1;
    if (shape->form == form) {
        vector_copy(n * columns, shape->factor, factor);
        return;
    }
    vector_clear(n * columns, factor);
    for (size_t i = 0; i < n; i++)
        factor[i * columns + i % columns] = shape->form == SHAPE_DIAGONAL ? shape->factor[i] : 1;
}

static void reflect(const struct shape *shape, size_t mirror, double *v)
{
    const size_t n = shape->manifold->size;
    const double *u = shape->mirrors + mirror * n;
    vector_add(n, v, -2 * vector_dot(n, u, v), u);
}

void shape_rotate(const struct shape *shape, double *v)
{
    for (size_t c = shape->manifold->constraints; c > 0 && shape->form != SHAPE_ROUND; c--)
        reflect(shape, c - 1, v);
}

/* v <- F^T v, and then the first reflections of R^T. */
static void pull_back(const struct shape *shape, size_t mirrors, double *work, double *v)
{
    const size_t n = shape->manifold->size;
    if (shape->form == SHAPE_DENSE) {
        vector_copy(n, v, work);
        vector_clear(n, v);
        for (size_t i = 0; i < n; i++)
            vector_add(n, v, work[i], shape->factor + i * n);
    } else {
        for (size_t i = 0; i < n; i++)
            v[i] *= shape->factor[i];
    }
    for (size_t c = 0; c < mirrors; c++)
        reflect(shape, c, v);
}

void shape_pull(const struct shape *shape, double *work, double *force)
{
    if (shape->form != SHAPE_ROUND)
        pull_back(shape, shape->manifold->constraints, work, force);
}

void shape_move(const struct shape *shape, const double *origin, double step,
                const double *velocity, double *work, double *end)
{
    const struct manifold *manifold = shape->manifold;
    const size_t n = manifold->size;
    vector_copy(n, velocity, work);
    shape_rotate(shape, work);
    if (shape->form == SHAPE_DENSE)
        for (size_t i = 0; i < n; i++)
            end[i] = origin[i] + step * vector_dot(n, shape->factor + i * n, work);
    else
        for (size_t i = 0; i < n; i++)
            end[i] = origin[i] + step * shape->factor[i] * work[i];
    /* F would magnify, step after step, what rounding leaves off the plane. */
    if (manifold->constraints)
        (void)manifold->type->project(manifold, end);
}

/* Householder's QR, with the plane's orthonormal normals for axes: mirror c takes what is new in
 * F^T times normal c onto that normal. */
static void find_mirror(const struct shape *shape, size_t c, double *work)
{
    const struct manifold *plane = shape->manifold;
    const size_t n = plane->size, k = plane->constraints;
    double *u = shape->mirrors + c * n, *mu = work + n;
    vector_clear(n, u);
    vector_clear(k, mu);
    mu[c] = 1;
    plane->type->add_normal(plane, NULL, mu, u);
    pull_back(shape, c, work, u);
    for (int pass = 0; pass < 2; pass++) {
        plane->type->jacobian_times(plane, NULL, u, mu);
        const double along = mu[c];
        vector_scale(c, -1, mu);
        vector_clear(k - c, mu + c);
        if (pass == 1)
            mu[c] = copysign(sqrt(vector_dot(n, u, u)), along);
        plane->type->add_normal(plane, NULL, mu, u);
    }
    vector_scale(n, 1 / sqrt(vector_dot(n, u, u)), u);
}

void shapes_adopt(const struct shapes *shapes, const struct space *space, size_t block,
                  enum shape_form form, double *work)
{
    shapes->values[shapes->places[block].offset] = form;
    const struct shape shape = shapes_find(shapes, space, block);
    for (size_t c = 0; c < shape.manifold->constraints && shape.form != SHAPE_ROUND; c++)
        find_mirror(&shape, c, work);
}
