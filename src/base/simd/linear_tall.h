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

/* Over `length` of the rows. */
INLINE void cross_columns(size_t columns, bool is_gram, size_t rows, size_t length, const double *a,
                          double t, const double *b, double *s)
{
    doubles sums[MOST_PACKED];
    UNROLLED
    for (size_t j = 0; j < columns; j++)
        UNROLLED
    for (size_t i = 0; i <= j; i++)
        sums[packed(i, j)] = (doubles){0};
    SWEEP(length, cross_rows, columns, is_gram, rows, a, t, b, sums);
    const double weight = is_gram ? M_SQRT2 : M_SQRT1_2;
    UNROLLED
    for (size_t j = 0; j < columns; j++)
        UNROLLED
    for (size_t i = 0; i <= j; i++)
        s[packed(i, j)] = (i < j ? weight : 1) * doubles_sum(sums[packed(i, j)]);
}

struct crossing {
    size_t rows, columns;
    const double *a, *b;
    double t;
    bool is_gram;
    double (*sums)[MOST_PACKED]; /* for each piece */
};

static TARGET void cross_piece(void *context, size_t piece, size_t first, size_t end)
{
    const struct crossing *of = context;
    const double *a = of->a + first, *b = of->b + first;
    double *s = of->sums[piece];
    if (of->is_gram)
        WITH_COLUMNS(of->columns, cross_columns, true, of->rows, end - first, a, of->t, b, s);
    else
        WITH_COLUMNS(of->columns, cross_columns, false, of->rows, end - first, a, 0, b, s);
}

static TARGET void cross_pieces(struct crossing of, double *s)
{
    double sums[MOST_PIECES][MOST_PACKED];
    of.sums = sums;
    const size_t pieces = threads_split(of.rows, LEAST_PIECE_ROWS, cross_piece, &of);
    for (size_t c = 0; c < packed(0, of.columns); c++) {
        s[c] = sums[0][c];
        for (size_t piece = 1; piece < pieces; piece++)
            s[c] += sums[piece][c];
    }
}

static TARGET void cross(size_t rows, size_t columns, const double *a, const double *b, double *s)
{
    cross_pieces((struct crossing){rows, columns, a, b, 0, false, NULL}, s);
}

static TARGET void gram(size_t rows, size_t columns, const double *a, double t, const double *b,
                        double *s)
{
    cross_pieces((struct crossing){rows, columns, a, b, t, true, NULL}, s);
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

INLINE void add_product_columns(size_t columns, size_t rows, size_t length, const double *a,
                                const double *s, double *b)
{
    doubles factors[MOST_PACKED];
    UNROLLED
    for (size_t j = 0; j < columns; j++)
        UNROLLED
    for (size_t i = 0; i <= j; i++)
        factors[packed(i, j)] = doubles_of((i < j ? M_SQRT1_2 : 1) * s[packed(i, j)]);
    SWEEP(length, add_product_rows, columns, rows, a, factors, b);
}

struct addition {
    size_t rows, columns;
    const double *a, *s;
    double *b;
};

static TARGET void add_product_piece(void *context, size_t piece, size_t first, size_t end)
{
    (void)piece;
    const struct addition *of = context;
    WITH_COLUMNS(of->columns, add_product_columns, of->rows, end - first, of->a + first, of->s,
                 of->b + first);
}

static TARGET void add_product(size_t rows, size_t columns, const double *a, const double *s,
                               double *b)
{
    threads_split(rows, LEAST_PIECE_ROWS, add_product_piece,
                  &(struct addition){rows, columns, a, s, b});
}

#endif
