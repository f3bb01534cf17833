/* The kernels of struct linear for tall matrices. Each is one pass over the rows, which threads
 * share if they are many. */
#ifndef BASE_SIMD_LINEAR_TALL_H
#define BASE_SIMD_LINEAR_TALL_H

#include "base/simd/linear_sweep.h"
#include "base/threads.h"

#include <math.h>

enum {
    MOST_PACKED = LINEAR_MOST_COLUMNS * (LINEAR_MOST_COLUMNS + 1) / 2,
    LEAST_PIECE_ROWS = 1024,
};

/* Above 8 columns the count is no constant: such code would take minutes to compile. */
#define WITH_COLUMNS(columns, function, ...)                                                       \
    ((columns) <= 4   ? WITH_CONSTANT(0, columns, function, __VA_ARGS__)                           \
     : (columns) <= 8 ? WITH_CONSTANT(4, columns, function, __VA_ARGS__)                           \
                      : function(columns, __VA_ARGS__))

INLINE size_t packed(size_t i, size_t j)
{
    return i < j ? j * (j + 1) / 2 + i : i * (i + 1) / 2 + j;
}

/* A's rows at one place of a sweep, times their weights. */
INLINE void weigh_rows(size_t columns, const double *weights, size_t at, doubles *left)
{
    if (!weights)
        return;
    const doubles weight = doubles_load(weights + at);
    UNROLLED
    for (size_t i = 0; i < columns; i++)
        left[i] *= weight;
}

struct crossing {
    struct tall_shape shape;
    const double *a, *b;
    double t;
    bool is_gram;
    double (*sums)[MOST_PACKED]; /* for each piece */
};

/* The two factors of a Gram matrix are the same, so it takes only one of two equal products. */
INLINE void cross_rows(size_t columns, bool is_gram, const struct crossing *of, size_t first,
                       doubles *sums, size_t at, longs lanes)
{
    doubles left[LINEAR_MOST_COLUMNS], right[LINEAR_MOST_COLUMNS];
    UNROLLED
    for (size_t i = 0; i < columns; i++) {
        left[i] = load_lanes(of->a + i * of->shape.rows + first + at, lanes);
        right[i] = load_lanes(of->b + i * of->shape.rows + first + at, lanes);
        if (is_gram)
            left[i] = right[i] = doubles_fma(doubles_of(of->t), right[i], left[i]);
    }
    weigh_rows(columns, of->shape.weights, first + at, left);
    UNROLLED
    for (size_t j = 0; j < columns; j++) {
        UNROLLED
        for (size_t i = 0; i < columns; i++)
            if (i <= j || !is_gram)
                sums[packed(i, j)] = doubles_fma(left[i], right[j], sums[packed(i, j)]);
    }
}

INLINE void cross_columns(size_t columns, bool is_gram, const struct crossing *of, size_t first,
                          size_t end, double *s)
{
    doubles sums[MOST_PACKED];
    UNROLLED
    for (size_t j = 0; j < columns; j++)
        UNROLLED
    for (size_t i = 0; i <= j; i++)
        sums[packed(i, j)] = (doubles){0};
    SWEEP(end - first, cross_rows, columns, is_gram, of, first, sums);
    const double weight = is_gram ? M_SQRT2 : M_SQRT1_2;
    UNROLLED
    for (size_t j = 0; j < columns; j++)
        UNROLLED
    for (size_t i = 0; i <= j; i++)
        s[packed(i, j)] = (i < j ? weight : 1) * doubles_sum(sums[packed(i, j)]);
}

static TARGET void cross_piece(void *context, size_t piece, size_t first, size_t end)
{
    const struct crossing of = *(const struct crossing *)context;
    if (of.is_gram)
        WITH_COLUMNS(of.shape.columns, cross_columns, true, &of, first, end, of.sums[piece]);
    else
        WITH_COLUMNS(of.shape.columns, cross_columns, false, &of, first, end, of.sums[piece]);
}

INLINE void cross_pieces(struct crossing *of, double *s)
{
    double sums[MOST_PIECES][MOST_PACKED];
    of->sums = sums;
    const size_t pieces = threads_split(of->shape.rows, LEAST_PIECE_ROWS, cross_piece, of);
    for (size_t c = 0; c < packed(0, of->shape.columns); c++) {
        double sum = sums[0][c];
        for (size_t piece = 1; piece < pieces; piece++)
            sum += sums[piece][c];
        s[c] = sum;
    }
    of->sums = NULL;
}

static TARGET void cross(const struct tall_shape *shape, const double *a, const double *b,
                         double *s)
{
    cross_pieces(&(struct crossing){*shape, a, b, 0, false, NULL}, s);
}

static TARGET void gram(const struct tall_shape *shape, const double *a, double t, const double *b,
                        double *s)
{
    cross_pieces(&(struct crossing){*shape, a, b, t, true, NULL}, s);
}

struct addition {
    struct tall_shape shape;
    const double *a, *s;
    double *b;
};

INLINE void add_product_rows(size_t columns, const struct addition *of, size_t first,
                             const doubles *factors, size_t at, longs lanes)
{
    doubles left[LINEAR_MOST_COLUMNS];
    UNROLLED
    for (size_t i = 0; i < columns; i++)
        left[i] = load_lanes(of->a + i * of->shape.rows + first + at, lanes);
    weigh_rows(columns, of->shape.weights, first + at, left);
    UNROLLED
    for (size_t j = 0; j < columns; j++) {
        double *b = of->b + j * of->shape.rows + first + at;
        doubles sum = doubles_load(b);
        UNROLLED
        for (size_t i = 0; i < columns; i++)
            sum = doubles_fma(left[i], factors[packed(i, j)], sum);
        doubles_store(b, sum);
    }
}

INLINE void add_product_columns(size_t columns, const struct addition *of, size_t first, size_t end)
{
    doubles factors[MOST_PACKED];
    UNROLLED
    for (size_t j = 0; j < columns; j++)
        UNROLLED
    for (size_t i = 0; i <= j; i++)
        factors[packed(i, j)] = doubles_of((i < j ? M_SQRT1_2 : 1) * of->s[packed(i, j)]);
    SWEEP(end - first, add_product_rows, columns, of, first, factors);
}

static TARGET void add_product_piece(void *context, size_t piece, size_t first, size_t end)
{
    (void)piece;
    const struct addition of = *(const struct addition *)context;
    WITH_COLUMNS(of.shape.columns, add_product_columns, &of, first, end);
}

static TARGET void add_product(const struct tall_shape *shape, const double *a, const double *s,
                               double *b)
{
    threads_split(shape->rows, LEAST_PIECE_ROWS, add_product_piece,
                  &(struct addition){*shape, a, s, b});
}

#endif
