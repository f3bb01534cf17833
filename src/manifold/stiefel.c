/* Matrices with orthonormal columns, and the rotations among the square ones.
 *
 * Column j has the constraints u_i . u_j / sqrt 2 for i < j, then (u_j . u_j - 1) / 2. These
 * factors make the rows of G orthonormal on the manifold. */
#include "base/memory.h"
#include "base/vector.h"
#include "manifold/manifold.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

/* A matrix whose least singular value is below this share of its greatest has no nearest frame. */
#define RANK_TOLERANCE 1e-12

static size_t columns_of(const struct manifold *manifold)
{
    return manifold->size / manifold->rows;
}

static struct tall_shape shape_of(const struct manifold *manifold)
{
    return (struct tall_shape){manifold->rows, columns_of(manifold), NULL};
}

static void jacobian_times(const struct manifold *manifold, const double *q, const double *v,
                           double *out)
{
    const size_t n = manifold->rows;
    if (manifold->linear) {
        const struct tall_shape shape = shape_of(manifold);
        manifold->linear->cross(&shape, q, v, out);
        return;
    }
    for (size_t j = 0; j < manifold->size; j += n) {
        for (size_t i = 0; i < j; i += n)
            *out++ = M_SQRT1_2 * (vector_dot(n, q + i, v + j) + vector_dot(n, q + j, v + i));
        *out++ = vector_dot(n, q + j, v + j);
    }
}

void frame_finish_constraint(const struct manifold *manifold, double *g)
{
    for (size_t j = 0, end = 0; end < manifold->constraints; end += ++j)
        g[end + j] -= 1;
    for (size_t c = 0; c < manifold->constraints; c++)
        g[c] /= 2;
}

static void constraint(const struct manifold *manifold, const double *q, double *g)
{
    jacobian_times(manifold, q, q, g);
    frame_finish_constraint(manifold, g);
}

static void constraint_along(const struct manifold *manifold, const double *q, double t,
                             const double *v, double *g)
{
    const struct tall_shape shape = shape_of(manifold);
    manifold->linear->gram(&shape, q, t, v, g);
    frame_finish_constraint(manifold, g);
}

static void add_normal(const struct manifold *manifold, const double *q, const double *mu,
                       double *v)
{
    const size_t n = manifold->rows;
    if (manifold->linear) {
        const struct tall_shape shape = shape_of(manifold);
        manifold->linear->add_product(&shape, q, mu, v);
        return;
    }
    for (size_t j = 0; j < manifold->size; j += n)
        for (size_t i = 0; i <= j; i += n, mu++) {
            if (*mu == 0)
                continue;
            const double factor = i < j ? M_SQRT1_2 * *mu : *mu;
            vector_add(n, v + j, factor, q + i);
            if (i < j)
                vector_add(n, v + i, factor, q + j);
        }
}

/* `data` holds the pivots and then a copy to factorise. */
static bool has_positive_determinant(const struct manifold *manifold, const double *q)
{
    const lapack_int n = (lapack_int)manifold->rows;
    lapack_int *pivots = manifold->data;
    double *factors = (double *)manifold->data + n;
    vector_copy(manifold->size, q, factors);
    if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, factors, n, pivots) != 0)
        return false;
    bool is_positive = true;
    for (lapack_int i = 0; i < n; i++)
        is_positive ^= (factors[(size_t)i * (n + 1)] < 0) != (pivots[i] != i + 1);
    return is_positive;
}

/* q = left * right, where the two are the singular vectors. */
static void multiply(size_t n, size_t r, const double *left, const double *right, double *q)
{
    vector_clear(n * r, q);
    for (size_t j = 0; j < r; j++)
        for (size_t k = 0; k < r; k++)
            vector_add(n, q + j * n, right[k + j * r], left + k * n);
}

/* The polar factor. The nearest rotation to a reflection turns its weakest direction round. */
static bool project(const struct manifold *manifold, double *q)
{
    const size_t n = manifold->rows, r = columns_of(manifold);
    double *left = doubles_allocate(n * r + r * r + 2 * r);
    if (!left)
        return false;
    double *right = left + n * r, *values = right + r * r;
    const bool found = vector_is_finite(n * r, q) &&
                       LAPACKE_dgesvd(LAPACK_COL_MAJOR, 'S', 'S', (int)n, (int)r, q, (int)n, values,
                                      left, (int)n, right, (int)r, values + r) == 0 &&
                       values[r - 1] > RANK_TOLERANCE * values[0];
    if (found) {
        multiply(n, r, left, right, q);
        if (manifold->type->contains && !has_positive_determinant(manifold, q)) {
            vector_scale(n, -1, left + (r - 1) * n);
            multiply(n, r, left, right, q);
        }
    }
    free(left);
    return found;
}

/* Gram-Schmidt on normal columns, twice over to leave no more than round-off. */
static void draw_uniform(const struct manifold *manifold, struct random *random, double *q)
{
    const size_t n = manifold->rows;
    random_normals(random, manifold->size, q);
    for (double *u = q; u < q + manifold->size; u += n) {
        for (int pass = 0; pass < 2; pass++)
            for (const double *other = q; other < u; other += n)
                vector_add(n, u, -vector_dot(n, other, u), other);
        vector_scale(n, 1 / sqrt(vector_dot(n, u, u)), u);
    }
    if (manifold->type->contains && !has_positive_determinant(manifold, q))
        vector_scale(n, -1, q);
}

static void destroy(struct manifold *manifold)
{
    free(manifold->data);
}

#define OF_ANY_FRAME                                                                               \
    .is_frame = true, .constraint = constraint, .constraint_along = constraint_along,              \
    .jacobian_times = jacobian_times, .add_normal = add_normal, .project = project,                \
    .draw_uniform = draw_uniform

static const struct manifold_type stiefel = {.name = "Stiefel", OF_ANY_FRAME};

static const struct manifold_type rotations = {
    .name = "rotations", OF_ANY_FRAME, .contains = has_positive_determinant, .destroy = destroy};

enum status manifold_stiefel(struct manifold *manifold, size_t rows, size_t columns,
                             struct error *error)
{
    if (rows < 2 || columns < 1 || columns > rows)
        return BAD_INPUT(error,
                         "a matrix with orthonormal columns needs at least 2 rows and from 1 "
                         "column to as many as rows, not %zu x %zu",
                         rows, columns);
    *manifold = (struct manifold){.type = &stiefel,
                                  .size = rows * columns,
                                  .constraints = columns * (columns + 1) / 2,
                                  .rows = rows};
    if (rows >= LINEAR_RUN && columns <= LINEAR_MOST_COLUMNS)
        manifold->linear = linear_choose();
    return STATUS_OK;
}

bool manifold_is_orthogonal_group(const struct manifold *manifold)
{
    return manifold->type == &stiefel && columns_of(manifold) == manifold->rows;
}

enum status manifold_rotations(struct manifold *manifold, size_t n, struct error *error)
{
    TRY(manifold_stiefel(manifold, n, n, error));
    manifold->type = &rotations;
    manifold->data = doubles_allocate(n + n * n);
    return manifold->data ? STATUS_OK : OUT_OF_MEMORY(error);
}
