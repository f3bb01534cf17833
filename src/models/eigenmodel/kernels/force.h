/* The likelihood's gradient in single precision, for any width of vector.
 *
 * Let W be the symmetric matrix of minus the log likelihood's derivatives by eta: h(eta) for a pair
 * without an edge and -h(-eta) for one with, where h is the hazard of hazard_fit.h. Every part of
 * the gradient follows from W U and the sum of W. Each strip takes three short passes, which keep
 * the multipliers busier than one long one: eta, then W in its place, then the product. */
#ifndef MODELS_EIGENMODEL_KERNELS_FORCE_H
#define MODELS_EIGENMODEL_KERNELS_FORCE_H

#include "base/memory.h"
#include "models/eigenmodel/kernels/hazard_fit.h"
#include "models/eigenmodel/kernels/vectors.h"

#include <string.h>

/* A strip holds eta as the y of hazard_fit.h, so that 0 stands for no weight. */
INLINE float y_of(const struct hazard_fit *fit, float x)
{
    return fit->scale * (x - fit->floor);
}

/* For x up to HAZARD_TOP, in place, and for a tile's vectors in step to hide the latency. */
INLINE void near_hazards(const struct hazard_fit *fit, size_t count, floats *values)
{
    floats y[TILE_ROWS], z[TILE_ROWS], root[TILE_ROWS];
    for (size_t v = 0; v < count; v++) {
        y[v] = floats_max(values[v], (floats){0});
        z[v] = y[v] - fit->centre;
        root[v] = y[v] + (fit->terms[0] - fit->centre);
    }
    for (int k = 1; k < fit->degree - 1; k++)
        for (size_t v = 0; v < count; v++)
            root[v] = floats_fma(root[v], z[v], floats_of(fit->terms[k]));
    for (size_t v = 0; v < count; v++)
        root[v] *= y[v];
    for (int k = 0; k < fit->squarings; k++)
        for (size_t v = 0; v < count; v++)
            root[v] *= root[v];
    for (size_t v = 0; v < count; v++)
        values[v] = root[v];
}

INLINE floats any_hazard(const struct hazard_fit *fit, floats y)
{
    const floats x = floats_fma(y, floats_of(1 / fit->scale), floats_of(fit->floor));
    const floats inverse = 1 / floats_max(x, floats_of(HAZARD_TOP));
    floats excess = floats_of(HAZARD_FAR_TERMS[0]);
    for (size_t k = 1; k < COUNT_OF(HAZARD_FAR_TERMS); k++)
        excess = floats_fma(excess, inverse, floats_of(HAZARD_FAR_TERMS[k]));
    const floats far = floats_fma(excess, inverse, x);
    const ints is_near = x <= HAZARD_TOP;
    near_hazards(fit, 1, &y);
    return (floats)(((ints)y & is_near) | ((ints)far & ~is_near));
}

INLINE void predict_singles(const struct likelihood *self, const struct strip *strip, float origin,
                            floats *restrict y)
{
    const size_t stride = self->tiling.padded_nodes;
    const float *rows = self->single_scaled_u + strip->row;
    const float *columns = self->single_u + strip->column;
    for (size_t t = 0; t < strip->tiles; t++) {
        floats tile[TILE_ROWS];
        for (size_t k = 0; k < TILE_ROWS; k++)
            tile[k] = floats_of(origin);
        for (size_t r = 0; r < self->at.factors; r++) {
            const floats u = *(const floats *)(columns + r * stride + t * LANES);
            for (size_t k = 0; k < TILE_ROWS; k++)
                tile[k] = floats_fma(floats_of(rows[r * stride + k]), u, tile[k]);
        }
        for (size_t k = 0; k < TILE_ROWS; k++)
            y[t * TILE_ROWS + k] = tile[k];
    }
}

INLINE void clear_single_gaps(const struct strip *strip, floats *restrict y)
{
    ints bits;
    for (int lane = 0; lane < LANES; lane++)
        bits[lane] = 1 << lane;
    for (size_t g = 0; g < strip->gap_count; g++) {
        const struct gap gap = strip->gaps[g];
        *(ints *)((float *)y + gap.place) &= (bits & (int32_t)gap.lanes) == 0;
    }
}

/* Out of line, because a model that fits its network rarely needs it. */
static TARGET __attribute__((noinline)) floats weigh_far_tile(const struct hazard_fit *fit,
                                                              floats *tile)
{
    floats sum = {0};
    for (size_t k = 0; k < TILE_ROWS; k++)
        sum += tile[k] = any_hazard(fit, tile[k]);
    return sum;
}

/* Weighs every place as a pair without an edge, and returns the sum. */
INLINE floats weigh_tiles(const struct hazard_fit *fit, size_t tiles, floats *y)
{
    floats sum = {0};
    for (floats *tile = y; tile < y + tiles * TILE_ROWS; tile += TILE_ROWS) {
        floats largest = tile[0];
        for (size_t k = 1; k < TILE_ROWS; k++)
            largest = floats_max(largest, tile[k]);
        if (__builtin_expect(floats_exceed(largest, y_of(fit, HAZARD_TOP)), 0)) {
            sum += weigh_far_tile(fit, tile);
            continue;
        }
        near_hazards(fit, TILE_ROWS, tile);
        sum += ((tile[0] + tile[1]) + (tile[2] + tile[3])) +
               ((tile[4] + tile[5]) + (tile[6] + tile[7]));
    }
    return sum;
}

/* Turns the strip's y into W, and returns the sum. The edges are weighed apart, packed tight. */
INLINE floats weigh_strip(const struct hazard_fit *fit, const struct strip *strip,
                          floats *restrict y)
{
    floats packed[STRIP_PLACES / LANES + 1];
    float *places = (float *)y, *edges = (float *)packed;
    const size_t count = strip->edge_count;
    const uint16_t *edge_places = strip->edges;
    const float mirror = 2 * y_of(fit, 0); /* less the y of x, this is the y of -x */
    packed[count / LANES] = floats_of(mirror);
    for (size_t e = 0; e < count; e++) {
        edges[e] = places[edge_places[e]];
        places[edge_places[e]] = 0;
    }
    floats sum = weigh_tiles(fit, strip->tiles, y);
    for (size_t v = 0; v * LANES < count; v++)
        sum += packed[v] = -any_hazard(fit, mirror - packed[v]);
    for (size_t e = 0; e < count; e++)
        places[edge_places[e]] = edges[e];
    return sum;
}

/* Adds the strip's part of W u, and that of its mirror image, to `product`. */
INLINE void multiply_strip(const struct strip *strip, const floats *restrict w,
                           const float *restrict u, float *restrict product)
{
    const floats *columns = (const floats *)(u + strip->column);
    floats *mirrored = (floats *)(product + strip->column);
    const float *rows = u + strip->row;
    floats sums[TILE_ROWS] = {0};
    for (size_t t = 0, tiles = strip->tiles; t < tiles; t++) {
        const floats *tile = w + t * TILE_ROWS;
        const floats u_of_columns = columns[t];
        floats column_sum = mirrored[t];
        for (size_t k = 0; k < TILE_ROWS; k++) {
            const floats weights = floats_load_once(tile + k);
            sums[k] = floats_fma(weights, u_of_columns, sums[k]);
            column_sum = floats_fma(weights, floats_of(rows[k]), column_sum);
        }
        mirrored[t] = column_sum;
    }
    floats_add_sums(sums, product + strip->row);
}

/* Leaves W U in the workspace, and returns the sum of W over the pairs. */
INLINE double sweep_weights(const struct likelihood *self, float origin)
{
    const size_t stride = self->tiling.padded_nodes;
    floats values[STRIP_PLACES / LANES], sum = {0};
    memset(self->product, 0, self->at.factors * stride * sizeof *self->product);
    for (size_t s = 0; s < self->tiling.strip_count; s++) {
        const struct strip strip = self->tiling.strips[s];
        predict_singles(self, &strip, origin, values);
        clear_single_gaps(&strip, values);
        /* Two calls, so that each is compiled for its own constants. */
        sum += self->is_coarse ? weigh_strip(&HAZARD_COARSE, &strip, values)
                               : weigh_strip(&HAZARD_FINE, &strip, values);
        for (size_t r = 0; r < self->at.factors; r++)
            multiply_strip(&strip, values, self->single_u + r * stride, self->product + r * stride);
    }
    double total = 0;
    for (int lane = 0; lane < LANES; lane++)
        total += sum[lane];
    return total;
}

INLINE double dot_singles(size_t length, const float *a, const float *b)
{
    floats sum = {0};
    for (size_t i = 0; i < length; i += LANES)
        sum = floats_fma(*(const floats *)(a + i), *(const floats *)(b + i), sum);
    double total = 0;
    for (int lane = 0; lane < LANES; lane++)
        total += sum[lane];
    return total;
}

static TARGET void kernel_gradient(const struct likelihood *self, const double *q, double *gradient)
{
    const size_t n = self->at.nodes, factors = self->at.factors, stride = self->tiling.padded_nodes;
    const double *eigenvalues = q + self->at.eigenvalues;
    const struct hazard_fit *fit = self->is_coarse ? &HAZARD_COARSE : &HAZARD_FINE;
    for (size_t r = 0; r < factors; r++) {
        float *u = self->single_u + r * stride, *scaled = self->single_scaled_u + r * stride;
        const float factor = fit->scale * eigenvalues[r];
        for (size_t i = 0; i < n; i++) {
            u[i] = q[state_column(&self->at, r) + i];
            scaled[i] = factor * u[i];
        }
    }
    gradient[self->at.intercept] = -sweep_weights(self, y_of(fit, q[self->at.intercept]));
    for (size_t r = 0; r < factors; r++) {
        const float *product = self->product + r * stride;
        const double factor = -eigenvalues[r];
        for (size_t i = 0; i < n; i++)
            gradient[state_column(&self->at, r) + i] = factor * product[i];
        gradient[self->at.eigenvalues + r] =
            -0.5 * dot_singles(stride, self->single_u + r * stride, product);
    }
}

#endif
