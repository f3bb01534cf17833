/* The kernels of struct linear for tall matrices. Each is one pass over the rows. */
#ifndef BASE_SIMD_LINEAR_TALL_H
#define BASE_SIMD_LINEAR_TALL_H

#include "base/simd/linear_sweep.h"

#include <math.h>

enum {
    MOST_PACKED = LINEAR_MOST_COLUMNS * (LINEAR_MOST_COLUMNS + 1) / 2
};

#define WITH_COLUMNS(columns, ...)                                                                 \
    ((columns) <= 4 ? WITH_CONSTANT(0, columns, __VA_ARGS__)                                       \
                    : WITH_CONSTANT(4, columns, __VA_ARGS__))

INLINE size_t packed(size_t i, size_t j)
{
    return i < j ? j * (j + 1) / 2 + i : i * (i + 1) / 2 + j;
}

/* The two factors of a Gram matrix are the same, so it takes only one of two equal products. */
INLINE void cross_rows(size_t columns, bool is_gram, size_t rows, const double *a, double t,
                       const double *b, doubles *sums, size_t at, longs lanes)
{
    doubles left[LINEAR_MOST_COLUMNS];
    UNROLLED
    for (size_t i = 0; i < columns; i++) {
        left[i] = load_lanes(a + i * rows + at, lanes);
        if (is_gram)
            left[i] = doubles_fma(doubles_of(t), load_lanes(b + i * rows + at, lanes), left[i]);
    }
    UNROLLED
    for (size_t j = 0; j < columns; j++) {
        const doubles right = is_gram ? left[j] : doubles_load(b + j * rows + at);
        UNROLLED
        for (size_t i = 0; i < columns; i++)
            if (i <= j || !is_gram)
                sums[packed(i, j)] = doubles_fma(left[i], right, sums[packed(i, j)]);
    }
}

INLINE void cross_columns(size_t columns, bool is_gram, size_t rows, const double *a, double t,
                          const double *b, double *s)
{
    doubles sums[MOST_PACKED];
    UNROLLED
    for (size_t j = 0; j < columns; j++)
        UNROLLED
    for (size_t i = 0; i <= j; i++)
        sums[packed(i, j)] = (doubles){0};
    SWEEP(rows, cross_rows, columns, is_gram, rows, a, t, b, sums);
    const double weight = is_gram ? M_SQRT2 : M_SQRT1_2;
    UNROLLED
    for (size_t j = 0; j < columns; j++)
        UNROLLED
    for (size_t i = 0; i <= j; i++)
        s[packed(i, j)] = (i < j ? weight : 1) * doubles_sum(sums[packed(i, j)]);
}

static TARGET void cross(size_t rows, size_t columns, const double *a, const double *b, double *s)
{
    WITH_COLUMNS(columns, cross_columns, false, rows, a, 0, b, s);
}

static TARGET void gram(size_t rows, size_t columns, const double *a, double t, const double *b,
                        double *s)
{
    WITH_COLUMNS(columns, cross_columns, true, rows, a, t, b, s);
}

INLINE void add_product_rows(size_t columns, size_t rows, const double *a, const doubles *factors,
                             double *b, size_t at, longs lanes)
{
    doubles left[LINEAR_MOST_COLUMNS];
    UNROLLED
    for (size_t i = 0; i < columns; i++)
        left[i] = load_lanes(a + i * rows + at, lanes);
    UNROLLED
    for (size_t j = 0; j < columns; j++) {
        doubles sum = doubles_load(b + j * rows + at);
        UNROLLED
        for (size_t i = 0; i < columns; i++)
            sum = doubles_fma(left[i], factors[packed(i, j)], sum);
        doubles_store(b + j * rows + at, sum);
    }
}

INLINE void add_product_columns(size_t columns, size_t rows, const double *a, const double *s,
                                double *b)
{
    doubles factors[MOST_PACKED];
    UNROLLED
    for (size_t j = 0; j < columns; j++)
        UNROLLED
    for (size_t i = 0; i <= j; i++)
        factors[packed(i, j)] = doubles_of((i < j ? M_SQRT1_2 : 1) * s[packed(i, j)]);
    SWEEP(rows, add_product_rows, columns, rows, a, factors, b);
}

static TARGET void add_product(size_t rows, size_t columns, const double *a, const double *s,
                               double *b)
{
    WITH_COLUMNS(columns, add_product_columns, rows, a, s, b);
}

#endif
