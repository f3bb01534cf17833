/* The plane A x = b, kept as Q x = c with orthonormal rows, so that no step solves a system. */
#include "base/memory.h"
#include "base/vector.h"
#include "manifold/manifold.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

/* Relative to the largest singular value of A, once its rows have unit length. */
#define RANK_TOLERANCE 1e-10

/* `data` is Q by rows, then c. */
static const double *normal_of(const struct manifold *plane, size_t row)
{
    return (const double *)plane->data + row * plane->size;
}

static double along_normal(const struct manifold *plane, size_t row, const double *v)
{
    return vector_dot(plane->size, normal_of(plane, row), v);
}

static void move_along_normal(const struct manifold *plane, size_t row, double distance, double *v)
{
    vector_add(plane->size, v, distance, normal_of(plane, row));
}

static double height(const struct manifold *plane, size_t row, const double *q)
{
    return along_normal(plane, row, q) - normal_of(plane, plane->constraints)[row];
}

static void constraint(const struct manifold *plane, const double *q, double *g)
{
    for (size_t i = 0; i < plane->constraints; i++)
        g[i] = height(plane, i, q);
}

static void jacobian_times(const struct manifold *plane, const double *q, const double *v,
                           double *out)
{
    (void)q;
    for (size_t i = 0; i < plane->constraints; i++)
        out[i] = along_normal(plane, i, v);
}

static void add_normal(const struct manifold *plane, const double *q, const double *mu, double *v)
{
    (void)q;
    for (size_t i = 0; i < plane->constraints; i++)
        move_along_normal(plane, i, mu[i], v);
}

/* The second pass removes the rounding error that a distant point leaves after the first. */
static bool project(const struct manifold *plane, double *q)
{
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < plane->constraints; i++)
            move_along_normal(plane, i, -height(plane, i, q), q);
    return isfinite(height(plane, 0, q));
}

static void destroy(struct manifold *plane)
{
    free(plane->data);
}

static const struct manifold_type affine_type = {
    .name = "affine",
    .is_flat = true,
    .constraint = constraint,
    .jacobian_times = jacobian_times,
    .add_normal = add_normal,
    .project = project,
    .destroy = destroy,
};

/* A = U diag(singular) V^T, after each equation has been scaled to a unit row. */
struct decomposition {
    size_t rows, columns, order;
    double *a, *b, *u, *singular, *vt, *spare;
};

static bool decompose(struct decomposition *d, const struct matrix *a, const double *b)
{
    const size_t k = d->rows, m = d->columns;
    for (size_t i = 0; i < k; i++) {
        const double norm = cblas_dnrm2(m, a->values + i * m, 1), scale = norm > 0 ? norm : 1;
        for (size_t j = 0; j < m; j++)
            d->a[i * m + j] = a->values[i * m + j] / scale;
        d->b[i] = b[i] / scale;
    }
    return LAPACKE_dgesvd(LAPACK_ROW_MAJOR, 'S', 'S', k, m, d->a, m, d->singular, d->u, d->order,
                          d->vt, m, d->spare) == 0;
}

/* Writes c = diag(singular)^-1 U^T b, and refuses equations that are not independent. */
static enum status solve_offsets(struct decomposition *d, double *c, struct error *error)
{
    const double length = cblas_dnrm2(d->rows, d->b, 1);
    size_t rank = 0;
    for (; rank < d->order && d->singular[rank] > RANK_TOLERANCE * d->singular[0]; rank++) {
        const double part = cblas_ddot(d->rows, d->u + rank, d->order, d->b, 1);
        cblas_daxpy(d->rows, -part, d->u + rank, d->order, d->b, 1);
        c[rank] = part / d->singular[rank];
    }
    if (cblas_dnrm2(d->rows, d->b, 1) > 1e-8 * length)
        return BAD_INPUT(error,
                         "the constraints are inconsistent: no x satisfies A x = b (A has %zu "
                         "rows but rank %zu)",
                         d->rows, rank);
    if (rank < d->rows)
        return BAD_INPUT(error,
                         "the constraints are rank-deficient: A has %zu rows but rank %zu; remove "
                         "the rows that follow from the others",
                         d->rows, rank);
    if (rank == d->columns)
        return BAD_INPUT(
            error, "%zu constraints on %zu coordinates leave one point, and nothing to sample",
            d->rows, d->columns);
    return STATUS_OK;
}

enum status manifold_affine(struct manifold *manifold, const struct matrix *a, const double *b,
                            struct error *error)
{
    const size_t k = a->rows, m = a->columns, order = k < m ? k : m;
    if (order == 0)
        return BAD_INPUT(error, "an affine constraint needs at least one row and one column");
    double *plane = doubles_allocate(k * m + k);
    double *work = doubles_allocate(k * m + k + k * order + 2 * order);
    enum status status = plane && work ? STATUS_OK : OUT_OF_MEMORY(error);
    if (status == STATUS_OK) {
        struct decomposition d = {k, m, order, .a = work, .b = work + k * m, .vt = plane};
        d.u = d.b + k;
        d.singular = d.u + k * order;
        d.spare = d.singular + order;
        status = decompose(&d, a, b) ? solve_offsets(&d, plane + k * m, error)
                                     : BAD_INPUT(error, "A has no singular value decomposition");
    }
    free(work);
    if (status == STATUS_OK)
        *manifold = (struct manifold){&affine_type, m, k, m, .data = plane};
    else
        free(plane);
    return status;
}
