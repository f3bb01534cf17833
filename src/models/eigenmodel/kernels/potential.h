/* The log likelihood in double precision, for any width of vector: the sum of log Phi(-x), where x
 * is eta for a pair without an edge and -eta for one with. The table of probit.h gives the terms.
 */
#ifndef MODELS_EIGENMODEL_KERNELS_POTENTIAL_H
#define MODELS_EIGENMODEL_KERNELS_POTENTIAL_H

#include "models/eigenmodel/kernels/vectors.h"

#include <math.h>

/* A row of a tile is two vectors of doubles. */
enum {
    TILE_DOUBLES = 2 * TILE_ROWS
};

/* An x whose term is zero. */
#define NO_PAIR (-2.0 * PROBIT_REACH)

INLINE void predict_doubles(const struct likelihood *self, const struct strip *strip,
                            double intercept, doubles *restrict x)
{
    const size_t stride = self->tiling.padded_nodes;
    const double *rows = self->scaled_u + strip->row, *columns = self->u + strip->column;
    for (size_t half = 0; half < 2 * strip->tiles; half++) {
        doubles sums[TILE_ROWS];
        for (size_t k = 0; k < TILE_ROWS; k++)
            sums[k] = doubles_of(intercept);
        for (size_t r = 0; r < self->at.factors; r++) {
            const doubles u = *(const doubles *)(columns + r * stride + half * DOUBLE_LANES);
            for (size_t k = 0; k < TILE_ROWS; k++)
                sums[k] = doubles_fma(doubles_of(rows[r * stride + k]), u, sums[k]);
        }
        doubles *first = x + half / 2 * TILE_DOUBLES + half % 2;
        for (size_t k = 0; k < TILE_ROWS; k++)
            first[2 * k] = sums[k];
    }
}

INLINE void mark_exceptions(const struct strip *strip, doubles *restrict x)
{
    double *places = (double *)x;
    longs bits;
    for (int lane = 0; lane < DOUBLE_LANES; lane++)
        bits[lane] = 1 << lane;
    for (size_t g = 0; g < strip->gap_count; g++) {
        const struct gap gap = strip->gaps[g];
        longs *row = (longs *)(places + gap.place);
        for (int half = 0; half < 2; half++) {
            const longs is_pair = (bits & (int64_t)(gap.lanes >> (half * DOUBLE_LANES))) == 0;
            row[half] = (row[half] & is_pair) | ((longs)doubles_of(NO_PAIR) & ~is_pair);
        }
    }
    for (size_t e = 0; e < strip->edge_count; e++)
        places[strip->edges[e]] *= -1;
}

/* Where each lane's piece is in the table, in bytes. */
INLINE longs locate(doubles x)
{
    /* Adding 2^52 rounds a number to a whole one, and leaves that in the lowest bits. */
    const doubles shifted = doubles_fma(doubles_clamp(x, PROBIT_REACH), doubles_of(PROBIT_DENSITY),
                                        doubles_of(0x1p52 + PROBIT_REACH * PROBIT_DENSITY));
    return ((longs)shifted - (longs)doubles_of(0x1p52)) * (int64_t)sizeof(struct probit_piece);
}

INLINE doubles tabulated(const struct probit_piece *pieces, const longs *offsets, doubles x)
{
    doubles terms[4];
    doubles_look_up((const char *)pieces, (const int64_t *)offsets, terms);
    return doubles_fma(doubles_fma(doubles_fma(terms[3], x, terms[2]), x, terms[1]), x, terms[0]);
}

/* For a strip with an x that the table does not reach. */
static TARGET double sum_far_terms(const struct probit_piece *pieces, size_t tiles,
                                   const doubles *x)
{
    double total = 0;
    for (size_t v = 0; v < tiles * TILE_DOUBLES; v++) {
        const longs offsets = locate(x[v]);
        const doubles terms = tabulated(pieces, &offsets, x[v]);
        for (int lane = 0; lane < DOUBLE_LANES; lane++)
            total += isnan(terms[lane]) ? probit_log_cdf(-x[v][lane]) : terms[lane];
    }
    return total;
}

INLINE double sum_terms(const struct probit_piece *pieces, size_t tiles, const doubles *x)
{
    doubles sum = {0};
    for (const doubles *tile = x; tile < x + tiles * TILE_DOUBLES; tile += TILE_DOUBLES) {
        longs offsets[TILE_DOUBLES];
        for (size_t v = 0; v < TILE_DOUBLES; v++)
            offsets[v] = locate(tile[v]);
        for (size_t v = 0; v < TILE_DOUBLES; v++)
            sum += tabulated(pieces, offsets + v, tile[v]);
    }
    double total = 0;
    for (int lane = 0; lane < DOUBLE_LANES; lane++)
        total += sum[lane];
    return isnan(total) ? sum_far_terms(pieces, tiles, x) : total;
}

static TARGET double kernel_log_likelihood(const struct likelihood *self, const double *q)
{
    const size_t n = self->at.nodes, factors = self->at.factors, stride = self->tiling.padded_nodes;
    const double *eigenvalues = q + self->at.eigenvalues;
    for (size_t r = 0; r < factors; r++) {
        const double eigenvalue = eigenvalues[r];
        for (size_t i = 0; i < n; i++) {
            self->u[r * stride + i] = q[state_column(&self->at, r) + i];
            self->scaled_u[r * stride + i] = eigenvalue * q[state_column(&self->at, r) + i];
        }
    }
    doubles x[STRIP_PLACES / DOUBLE_LANES];
    double total = 0;
    for (size_t s = 0; s < self->tiling.strip_count; s++) {
        const struct strip strip = self->tiling.strips[s];
        predict_doubles(self, &strip, q[self->at.intercept], x);
        mark_exceptions(&strip, x);
        total += sum_terms(self->pieces, strip.tiles, x);
    }
    return total;
}

#endif
