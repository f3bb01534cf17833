/* The kernels of struct linear for square matrices, which are too large for the near caches. They
 * work on a band of rows at a time, and fetch the next band meanwhile. */
#ifndef BASE_SIMD_LINEAR_SQUARE_H
#define BASE_SIMD_LINEAR_SQUARE_H

#include "base/simd/linear_sweep.h"

#include <string.h>

enum {
    /* A band's rows times a group's vectors must fit the registers. */
    BAND = LANES == 16 ? 4 : 3,
    GROUP = 4,
};

struct band {
    size_t order, rows;
    const double *entries;
    const double *ahead; /* the next band, or the part of it that this sweep fetches */
    size_t pace;         /* numbers fetched for each column */
};

INLINE void fetch_ahead(struct band band, size_t at)
{
    UNROLLED
    for (size_t k = 0; k < BAND * DOUBLE_LANES; k += 8)
        if (k < band.pace * DOUBLE_LANES)
            __builtin_prefetch(band.ahead + band.pace * at + k, 0, 2);
}

/* Either sums the band's products with the vectors into `held`, or adds the band's rows, weighted
 * by `held`, to the vectors. */
INLINE void multiply_columns(size_t count, struct band band, bool transposes, const double *x,
                             double *y, doubles held[GROUP][BAND], size_t at, longs lanes)
{
    doubles entries[BAND];
    fetch_ahead(band, at);
    UNROLLED
    for (size_t k = 0; k < band.rows; k++)
        entries[k] = load_lanes(band.entries + k * band.order + at, lanes);
    UNROLLED
    for (size_t c = 0; c < count; c++) {
        doubles part = doubles_load((transposes ? y : x) + c * band.order + at);
        UNROLLED
        for (size_t k = 0; k < band.rows; k++) {
            if (transposes)
                part = doubles_fma(entries[k], held[c][k], part);
            else
                held[c][k] = doubles_fma(entries[k], part, held[c][k]);
        }
        if (transposes)
            doubles_store(y + c * band.order + at, part);
    }
}

INLINE void multiply_group(size_t count, struct band band, size_t row, bool transposes,
                           const double *x, double *y)
{
    doubles held[GROUP][BAND];
    UNROLLED
    for (size_t c = 0; c < count; c++)
        UNROLLED
    for (size_t k = 0; k < band.rows; k++)
        held[c][k] = doubles_of(transposes ? x[c * band.order + row + k] : 0);
    SWEEP(band.order, multiply_columns, count, band, transposes, x, y, held);
    if (transposes)
        return;
    UNROLLED
    for (size_t c = 0; c < count; c++)
        UNROLLED
    for (size_t k = 0; k < band.rows; k++)
        y[c * band.order + row + k] = doubles_sum(held[c][k]);
}

/* The first two groups each fetch half of the next band. */
INLINE void multiply_band(size_t order, const double *m, size_t row, size_t rows, bool transposes,
                          size_t count, const double *x, double *y)
{
    const size_t pace = (BAND + 1) / 2;
    for (size_t c = 0; c < count; c += GROUP) {
        const size_t ahead = row + rows + (c ? pace : 0);
        const struct band band = {order, rows, m + row * order,
                                  m + (ahead + pace <= order ? ahead : 0) * order, pace};
        WITH_CONSTANT(0, count - c, multiply_group, band, row, transposes, x + c * order,
                      y + c * order);
    }
}

INLINE void multiply_bands(size_t order, const double *m, bool transposes, size_t count,
                           const double *x, double *y)
{
    size_t row = 0;
    for (; row + BAND <= order; row += BAND)
        multiply_band(order, m, row, BAND, transposes, count, x, y);
    for (; row < order; row++)
        multiply_band(order, m, row, 1, transposes, count, x, y);
}

static TARGET void multiply(size_t order, const double *m, bool transposes, size_t count,
                            const double *x, double *y)
{
    if (transposes) {
        memset(y, 0, count * order * sizeof *y);
        multiply_bands(order, m, true, count, x, y);
    } else {
        multiply_bands(order, m, false, count, x, y);
    }
}

/* The entries of a row left of the diagonal, from a column on, and their mirror images. */
INLINE void add_skew_row(size_t order, const double *m, double factor, const double *x, double *y,
                         size_t row, size_t column)
{
    const double weight = factor * x[row];
    double sum = 0;
    for (size_t j = column; j < row; j++) {
        sum += m[row * order + j] * x[j];
        y[j] -= m[row * order + j] * weight;
    }
    y[row] += factor * sum;
}

/* A band of LINEAR_RUN rows, left of its square on the diagonal. */
INLINE void add_skew_band(size_t order, const double *m, double factor, const double *x, double *y,
                          size_t row)
{
    const size_t ahead = row + LINEAR_RUN + LINEAR_RUN <= order ? row + LINEAR_RUN : row;
    doubles sums[LINEAR_RUN], weights[LINEAR_RUN];
    UNROLLED
    for (size_t k = 0; k < LINEAR_RUN; k++) {
        sums[k] = (doubles){0};
        weights[k] = doubles_of(-factor * x[row + k]);
    }
    for (size_t at = 0; at < row; at += DOUBLE_LANES) {
        const doubles part = doubles_load(x + at);
        doubles mirrored = doubles_load(y + at);
        UNROLLED
        for (size_t k = 0; k < LINEAR_RUN; k++) {
            const doubles entries = doubles_load(m + (row + k) * order + at);
            __builtin_prefetch(m + (ahead + k) * order + at, 0, 2);
            sums[k] = doubles_fma(entries, part, sums[k]);
            mirrored = doubles_fma(entries, weights[k], mirrored);
        }
        doubles_store(y + at, mirrored);
    }
    UNROLLED
    for (size_t k = 0; k < LINEAR_RUN; k++)
        y[row + k] += factor * doubles_sum(sums[k]);
}

static TARGET void add_skew_product(size_t order, const double *m, double factor, const double *x,
                                    double *y)
{
    size_t row = 0;
    for (; row + LINEAR_RUN <= order; row += LINEAR_RUN) {
        add_skew_band(order, m, factor, x, y, row);
        for (size_t k = 1; k < LINEAR_RUN; k++)
            add_skew_row(order, m, factor, x, y, row + k, row);
    }
    for (; row < order; row++)
        add_skew_row(order, m, factor, x, y, row, 0);
}

#endif
