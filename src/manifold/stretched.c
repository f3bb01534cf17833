/* The normals at x are N M, with N = S U and M symmetric, where the frame's are U M. So the frame's
 * own products serve, with N in the place of U. */
#include "manifold/stretched.h"

#include "base/memory.h"
#include "base/vector.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

enum {
    SOLVER_WORK = 8 /* for each column */
};

struct stretch {
    const struct manifold *frame;
    const double *scales;
    size_t columns;
    /* N and the spectrum of N^T N are kept for the last x, which a projection asks about often. */
    bool is_kept;
    double *x, *normals, *vectors, *values;
    double *scaled; /* of the frame's size */
    double *packed, *matrix, *product, *solver;
    double numbers[];
};

static void scale_rows(const struct stretch *self, const double *from, double *to)
{
    const size_t n = self->frame->rows;
    for (size_t at = 0; at < self->frame->size; at += n)
        vector_multiply(n, self->scales, from + at, to + at);
}

static void unpack(size_t r, const double *packed, double *matrix)
{
    for (size_t j = 0; j < r; j++)
        for (size_t i = 0; i <= j; i++, packed++)
            matrix[i + j * r] = matrix[j + i * r] = i < j ? M_SQRT1_2 * *packed : *packed;
}

static void pack(size_t r, const double *matrix, double *packed)
{
    for (size_t j = 0; j < r; j++)
        for (size_t i = 0; i <= j; i++)
            *packed++ = (i < j ? M_SQRT2 : 1) * matrix[i + j * r];
}

/* A failure leaves a spectrum of NaN, which every user of it then hands on. */
static struct stretch *move_to(const struct manifold *manifold, const double *x)
{
    struct stretch *self = manifold->data;
    const lapack_int r = (lapack_int)self->columns;
    if (self->is_kept && vector_is_same(manifold->size, self->x, x))
        return self;
    self->is_kept = true;
    vector_copy(manifold->size, x, self->x);
    scale_rows(self, x, self->normals);
    scale_rows(self, self->normals, self->normals);
    self->frame->type->jacobian_times(self->frame, self->normals, self->normals, self->packed);
    unpack(self->columns, self->packed, self->vectors);
    if (!vector_is_finite(manifold->constraints, self->packed) ||
        LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'U', r, self->vectors, r, self->values,
                           self->solver, SOLVER_WORK * r) != 0 ||
        self->values[0] <= 0)
        for (size_t i = 0; i < self->columns; i++)
            self->values[i] = NAN;
    return self;
}

/* matrix <- Q^T matrix Q for the eigenvectors Q, or else Q matrix Q^T. */
static void change_basis(struct stretch *self, bool to_eigenvectors)
{
    const size_t r = self->columns, down = to_eigenvectors ? 1 : r, across = r + 1 - down;
    for (int side = 0; side < 2; side++) {
        vector_clear(r * r, self->product);
        for (size_t j = 0; j < r; j++)
            for (size_t i = 0; i < r; i++)
                for (size_t k = 0; k < r; k++)
                    self->product[j + i * r] +=
                        self->matrix[i + k * r] * self->vectors[k * down + j * across];
        vector_copy(r * r, self->product, self->matrix);
    }
}

static void constraint(const struct manifold *manifold, const double *x, double *g)
{
    const struct stretch *self = manifold->data;
    scale_rows(self, x, self->scaled);
    self->frame->type->constraint(self->frame, self->scaled, g);
}

static void jacobian_times(const struct manifold *manifold, const double *x, const double *v,
                           double *out)
{
    const struct stretch *self = move_to(manifold, x);
    self->frame->type->jacobian_times(self->frame, self->normals, v, out);
}

static void add_normal(const struct manifold *manifold, const double *x, const double *mu,
                       double *v)
{
    const struct stretch *self = move_to(manifold, x);
    self->frame->type->add_normal(self->frame, self->normals, mu, v);
}

/* G G^T takes M to the symmetric part of N^T N M. */
static bool solve_normal(const struct manifold *manifold, const double *x, double *mu)
{
    struct stretch *self = move_to(manifold, x);
    const size_t r = self->columns;
    unpack(r, mu, self->matrix);
    change_basis(self, true);
    for (size_t j = 0; j < r; j++)
        for (size_t i = 0; i < r; i++)
            self->matrix[i + j * r] *= 2 / (self->values[i] + self->values[j]);
    change_basis(self, false);
    pack(r, self->matrix, mu);
    return !isnan(self->values[0]);
}

static void destroy(struct manifold *manifold)
{
    free(manifold->data);
}

static const struct manifold_type stretched = {
    .name = "stretched frame",
    .constraint = constraint,
    .jacobian_times = jacobian_times,
    .add_normal = add_normal,
    .solve_normal = solve_normal,
    .destroy = destroy,
};

enum status manifold_stretched(struct manifold *manifold, const struct manifold *frame,
                               struct error *error)
{
    const size_t size = frame->size, r = size / frame->rows;
    const size_t numbers = 3 * size + 4 * r * r + (1 + SOLVER_WORK) * r;
    struct stretch *self = memory_allocate(1, sizeof *self + numbers * sizeof(double));
    *manifold = (struct manifold){&stretched, size, frame->constraints, frame->rows, self, NULL};
    if (!self)
        return OUT_OF_MEMORY(error);
    self->frame = frame;
    self->columns = r;
    self->x = self->numbers;
    self->normals = self->x + size;
    self->scaled = self->normals + size;
    self->vectors = self->scaled + size;
    self->packed = self->vectors + r * r;
    self->matrix = self->packed + r * r;
    self->product = self->matrix + r * r;
    self->values = self->product + r * r;
    self->solver = self->values + r;
    return STATUS_OK;
}

void stretched_use(const struct manifold *manifold, const double *scales)
{
    struct stretch *self = manifold->data;
    self->scales = scales;
    self->is_kept = false;
}

void stretched_from_frame(const struct manifold *manifold, const double *u, double *x)
{
    const struct stretch *self = manifold->data;
    for (size_t at = 0; at < manifold->size; at += manifold->rows)
        for (size_t i = 0; i < manifold->rows; i++)
            x[at + i] = u[at + i] / self->scales[i];
}

void stretched_to_frame(const struct manifold *manifold, const double *x, double *u)
{
    scale_rows(manifold->data, x, u);
}

double stretched_log_area(const struct manifold *manifold, const double *x)
{
    const struct stretch *self = move_to(manifold, x);
    double sum = 0;
    for (size_t j = 0; j < self->columns; j++)
        for (size_t i = 0; i <= j; i++)
            sum += log((self->values[i] + self->values[j]) / 2);
    return sum / 2;
}

/* The log area's gradient in U is S N D, where D has the eigenvectors of N^T N. */
void stretched_pull(const struct manifold *manifold, const double *x, double *force)
{
    struct stretch *self = move_to(manifold, x);
    const size_t r = self->columns;
    vector_clear(r * r, self->matrix);
    for (size_t j = 0; j < r; j++)
        for (size_t i = 0; i < r; i++)
            self->matrix[j + j * r] += (i == j ? 2 : 1) / (self->values[i] + self->values[j]);
    change_basis(self, false);
    pack(r, self->matrix, self->packed);
    vector_clear(manifold->size, self->scaled);
    self->frame->type->add_normal(self->frame, self->normals, self->packed, self->scaled);
    scale_rows(self, self->scaled, self->scaled);
    vector_add(manifold->size, force, -1, self->scaled);
    scale_rows(self, force, force);
}
