/* The normals at x are N M, with N = S^2 x and M symmetric, where the frame's are U M. So the
 * frame's own products serve, with weights on the rows. */
#include "manifold/stretched.h"

#include "base/memory.h"
#include "base/vector.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SOLVER_WORK = 8 /* for each column */
};

struct stretch {
    const struct manifold *frame;
    size_t columns;
    const double *scales;
    double *squares, *fourths; /* of the scales */
    double greatest_square;
    /* The spectrum is kept for the last N^T N, which a projection asks about often. */
    double *gram, *vectors, *values;
    double *weighted; /* of the frame's size, if it has no kernels that take weights */
    double *packed, *matrix, *product, *solver;
    double numbers[];
};

static void scale_rows(const struct stretch *self, const double *scales, const double *from,
                       double *to)
{
    const size_t n = self->frame->rows;
    for (size_t at = 0; at < self->frame->size; at += n)
        vector_multiply(n, scales, from + at, to + at);
}

/* These two are those of struct linear, for a frame of any shape. */
static void cross(const struct stretch *self, const double *weights, const double *a,
                  const double *b, double *s)
{
    const struct manifold *frame = self->frame;
    if (frame->linear) {
        frame->linear->cross(&(struct tall_shape){frame->rows, self->columns, weights}, a, b, s);
    } else {
        scale_rows(self, weights, a, self->weighted);
        frame->type->jacobian_times(frame, self->weighted, b, s);
    }
}

static void add_product(const struct stretch *self, const double *weights, const double *a,
                        const double *s, double *b)
{
    const struct manifold *frame = self->frame;
    if (frame->linear) {
        frame->linear->add_product(&(struct tall_shape){frame->rows, self->columns, weights}, a, s,
                                   b);
    } else {
        scale_rows(self, weights, a, self->weighted);
        frame->type->add_normal(frame, self->weighted, s, b);
    }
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
    cross(self, self->fourths, x, x, self->packed);
    if (memcmp((const void *)self->packed, (const void *)self->gram,
               manifold->constraints * sizeof *self->gram) == 0)
        return self;
    vector_copy(manifold->constraints, self->packed, self->gram);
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
    cross(self, self->squares, x, x, g);
    frame_finish_constraint(manifold, g);
}

static void constraint_along(const struct manifold *manifold, const double *x, double t,
                             const double *v, double *g)
{
    const struct stretch *self = manifold->data;
    manifold->linear->gram(&(struct tall_shape){manifold->rows, self->columns, self->squares}, x, t,
                           v, g);
    frame_finish_constraint(manifold, g);
}

static void jacobian_times(const struct manifold *manifold, const double *x, const double *v,
                           double *out)
{
    const struct stretch *self = manifold->data;
    cross(self, self->squares, x, v, out);
}

static void add_normal(const struct manifold *manifold, const double *x, const double *mu,
                       double *v)
{
    const struct stretch *self = manifold->data;
    add_product(self, self->squares, x, mu, v);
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

/* The second derivative of g takes u and v to the symmetric part of u^T S^2 v. */
static struct bending bending(const struct manifold *manifold, const double *x)
{
    const struct stretch *self = move_to(manifold, x);
    return (struct bending){sqrt(self->values[self->columns - 1]),
                            self->greatest_square / sqrt(self->values[0])};
}

static void destroy(struct manifold *manifold)
{
    free(manifold->data);
}

static const struct manifold_type stretched = {
    .name = "stretched frame",
    .constraint = constraint,
    .constraint_along = constraint_along,
    .jacobian_times = jacobian_times,
    .add_normal = add_normal,
    .solve_normal = solve_normal,
    .bending = bending,
    .destroy = destroy,
};

enum status manifold_stretched(struct manifold *manifold, const struct manifold *frame,
                               struct error *error)
{
    const size_t n = frame->rows, r = frame->size / n, weighted = frame->linear ? 0 : frame->size;
    const size_t numbers = 2 * n + weighted + 5 * r * r + (1 + SOLVER_WORK) * r;
    struct stretch *self = memory_allocate(1, sizeof *self + numbers * sizeof(double));
    *manifold = *frame;
    manifold->type = &stretched;
    manifold->data = self;
    if (!self)
        return OUT_OF_MEMORY(error);
    self->frame = frame;
    self->columns = r;
    self->squares = self->numbers;
    self->fourths = self->squares + n;
    self->weighted = self->fourths + n;
    self->gram = self->weighted + weighted;
    self->gram[0] = -1; /* which is no x's */
    self->vectors = self->gram + r * r;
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
    vector_multiply(manifold->rows, scales, scales, self->squares);
    vector_multiply(manifold->rows, self->squares, self->squares, self->fourths);
    self->greatest_square = 0;
    for (size_t i = 0; i < manifold->rows; i++)
        if (self->squares[i] > self->greatest_square)
            self->greatest_square = self->squares[i];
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
    const struct stretch *self = manifold->data;
    scale_rows(self, self->scales, x, u);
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

/* The log area's gradient in x is S^2 N D, where D has the eigenvectors of N^T N. */
void stretched_pull(const struct manifold *manifold, const double *x, double *force)
{
    struct stretch *self = move_to(manifold, x);
    const size_t r = self->columns;
    vector_clear(r * r, self->matrix);
    for (size_t j = 0; j < r; j++)
        for (size_t i = 0; i < r; i++)
            self->matrix[j + j * r] -= (i == j ? 2 : 1) / (self->values[i] + self->values[j]);
    change_basis(self, false);
    pack(r, self->matrix, self->packed);
    scale_rows(self, self->scales, force, force);
    add_product(self, self->fourths, x, self->packed, force);
}
