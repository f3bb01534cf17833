/* A field with any skew-symmetric L. `phi` is phi(-turn L), by rows; its transpose serves for a
 * backward step. */
#include "base/memory.h"
#include "base/vector.h"
#include "dynamics/field.h"
#include "dynamics/rotation.h"

#include <cblas.h>
#include <lapacke.h>
#include <stdlib.h>

/* out = V f(turn sqrt(squares)) V^T, where the rows of `vectors` are V's columns. */
static void apply_function(int m, const double *vectors, const double *squares, double turn,
                           double (*function)(double), double *scaled, double *out)
{
    vector_copy((size_t)m * m, vectors, scaled);
    for (int k = 0; k < m; k++)
        vector_scale(m, function(turn * sqrt(fmax(squares[k], 0))), scaled + (size_t)k * m);
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, m, m, m, 1, vectors, m, scaled, m, 0, out,
                m);
}

/* The even and odd parts of phi are functions of the symmetric matrix L^T L, and analytic in its
 * eigenvalues, so a singular or tiny L needs no special case. */
static enum status set_turn(struct field *field, double turn, struct error *error)
{
    const int m = (int)field->size;
    const size_t area = field->size * field->size;
    double *vectors = doubles_allocate(3 * area + field->size);
    if (!vectors)
        return OUT_OF_MEMORY(error);
    double *scaled = vectors + area, *across = scaled + area, *squares = across + area;
    cblas_dsyrk(CblasColMajor, CblasUpper, CblasNoTrans, m, m, 1, field->entries, m, 0, vectors, m);
    const bool solved = LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'U', m, vectors, m, squares) == 0;
    if (solved) {
        field->fastest = sqrt(fmax(squares[m - 1], 0));
        apply_function(m, vectors, squares, turn, rotation_along, scaled, field->phi);
        apply_function(m, vectors, squares, turn, rotation_across, scaled, across);
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, m, m, m, -turn, field->entries, m,
                    across, m, 1, field->phi, m);
    }
    free(vectors);
    return solved ? STATUS_OK : FAILED(error, "cannot find the frequencies of the magnetic matrix");
}

static void velocity(const struct field *field, int direction, size_t count, const double *p,
                     double *out)
{
    const size_t m = field->size;
    if (m >= VECTOR_SHORT) {
        field->linear->multiply(m, field->phi, direction < 0, count, p, out);
        return;
    }
    const size_t down = direction > 0 ? m : 1, along = direction > 0 ? 1 : m;
    for (size_t c = 0; c < count; c++, p += m)
        for (size_t i = 0; i < m; i++) {
            double sum = 0;
            for (size_t j = 0; j < m; j++)
                sum += field->phi[i * down + j * along] * p[j];
            *out++ = sum;
        }
}

static void deflect(const struct field *field, int direction, const double *v, double *p)
{
    const size_t m = field->size;
    const double turn = direction * field->turn;
    if (m >= VECTOR_SHORT)
        field->linear->add_skew_product(m, field->entries, -turn, v, p);
    else
        for (size_t i = 0; i < m; i++)
            p[i] -= turn * vector_dot(m, field->entries + i * m, v);
}

static const struct field_type dense = {FIELD_DENSE, set_turn, velocity, deflect};

static enum status allocate(struct field *field, size_t size, struct error *error)
{
    *field = (struct field){.type = &dense,
                            .size = size,
                            .linear = linear_choose(),
                            .entries = doubles_allocate(size * size),
                            .phi = doubles_allocate(size * size)};
    if (!field->entries || !field->phi)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < size; i++)
        field->phi[i * size + i] = 1;
    return STATUS_OK;
}

static void measure_frequency(struct field *field)
{
    const size_t m = field->size;
    field->frequency = sqrt(vector_dot(m * m, field->entries, field->entries) / (double)m);
}

enum status field_dense(struct field *field, size_t size, struct random *random,
                        struct error *error)
{
    TRY(allocate(field, size, error));
    for (size_t i = 0; i < size; i++) {
        double *row = field->entries + i * size;
        random_normals(random, i, row);
        for (size_t j = 0; j < i; j++) {
            row[j] *= M_SQRT1_2; /* the spread of half the difference of two normals */
            field->entries[j * size + i] = -row[j];
        }
    }
    measure_frequency(field);
    return STATUS_OK;
}

enum status field_from_matrix(struct field *field, size_t size, const double *matrix,
                              struct error *error)
{
    TRY(allocate(field, size, error));
    vector_copy(size * size, matrix, field->entries);
    measure_frequency(field);
    return STATUS_OK;
}
