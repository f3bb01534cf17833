/* The likelihood's gradient in single precision, for any width of vector.
 *
 * Let W be the symmetric matrix of minus the log likelihood's derivatives by eta: h(eta) for a pair
 * without an edge and -h(-eta) for one with, where h is the hazard of hazard_fit.h. Every part of
 * the gradient follows from W U and from sums of W. Each strip takes three short passes, which keep
 * the multipliers busier than one long one: eta, then W in its place, then the product. */
#ifndef MODELS_EIGENMODEL_KERNELS_FORCE_H
#define MODELS_EIGENMODEL_KERNELS_FORCE_H

#include "models/eigenmodel/kernels/level_force.h"
#include "models/eigenmodel/kernels/plane_passes.h"

#include <string.h>

/* What one sweep over the pairs takes and gives beside the workspace's columns. */
struct sweep {
    float origin, coefficients[MOST_COVARIATES]; /* scaled as y is */
    floats plane_sums[MOST_COVARIATES];          /* of W x */
    size_t pair_planes;                          /* how many of the first planes are of pairs */
    struct level_sums levels;
};

/* In these functions `is_plain` is a constant, so that the plain model pays for no extension. */
INLINE void predict_singles(const struct likelihood *self, const struct strip *strip,
                            const struct sweep *sweep, bool is_plain, floats *restrict y)
{
    const size_t stride = self->tiling.padded_nodes, last = self->at.factors * stride;
    const size_t factors = self->at.factors, pair_planes = is_plain ? 0 : sweep->pair_planes;
    const float *rows = self->single_scaled_u + strip->row, origin = sweep->origin;
    const float *columns = self->single_u + strip->column;
    const floats *effects = (const floats *)(self->single_scaled_u + last + strip->column);
    for (size_t t = 0, tiles = strip->tiles, place = strip->first_place; t < tiles; t++) {
        floats tile[TILE_ROWS];
        for (size_t k = 0; k < TILE_ROWS; k++)
            tile[k] = floats_of(origin);
        for (size_t k = 0; !is_plain && k < TILE_ROWS; k++)
            tile[k] = (tile[k] + effects[t]) + rows[last + k];
        for (size_t r = 0; r < factors; r++) {
            const floats u = *(const floats *)(columns + r * stride + t * LANES);
            for (size_t k = 0; k < TILE_ROWS; k++)
                tile[k] = floats_fma(floats_of(rows[r * stride + k]), u, tile[k]);
        }
        /* Here the wait for their memory hides behind the factors' arithmetic. */
        for (size_t p = 0; p < pair_planes; p++) {
            const floats *x = (const floats *)(self->planes[p].single_values + place);
            __asm__("" : "+r"(x)); /* or GCC keeps eight offsets in place of one pointer */
            const floats coefficient = floats_of(sweep->coefficients[p]);
            for (size_t k = 0; k < TILE_ROWS; k++)
                tile[k] = floats_fma(coefficient, x[k], tile[k]);
        }
        place += TILE_ROWS * LANES;
        for (size_t k = 0; k < TILE_ROWS; k++)
            y[t * TILE_ROWS + k] = tile[k];
    }
}

PASS void predict_extended(const struct likelihood *self, const struct strip *strip,
                           const struct sweep *sweep, floats *restrict y)
{
    predict_singles(self, strip, sweep, false, y);
    for (size_t p = sweep->pair_planes; p < self->at.coefficient_count; p++)
        add_single_plane(&self->planes[p], strip, sweep->coefficients[p], y);
}

INLINE void clear_single_holes(const struct strip *strip, floats *restrict y)
{
    ints bits;
    for (int lane = 0; lane < LANES; lane++)
        bits[lane] = 1 << lane;
    for (size_t h = 0; h < strip->hole_count; h++) {
        const struct hole hole = strip->holes[h];
        *(ints *)((float *)y + hole.place) &= (bits & (int32_t)hole.lanes) == 0;
    }
}

/* Out of line, because a model that fits its network rarely needs it. */
PASS floats weigh_far_tile(const struct hazard_fit *fit, floats *tile)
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
        sum += floats_add_rows(tile);
    }
    return sum;
}

/* Turns the strip's y into W, and returns the sum. The edges are weighed apart, packed tight.
 * `levels` is NULL for binary ties. */
INLINE floats weigh_strip(const struct hazard_fit *fit, const struct strip *strip,
                          struct level_sums *levels, floats *restrict y)
{
    floats packed[PACKED_FLOATS];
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
    if (levels)
        sum += weigh_levels(fit, strip, levels, packed);
    for (size_t v = 0; !levels && v * LANES < count; v++)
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

/* Loading W is the cost of these sums, so one pass makes up to three: over each node's pairs, if
 * `sums_nodes`, and times the plane p and the next, if `sums_planes`. Both are constants. */
INLINE void sum_strip(const struct likelihood *self, const struct strip *strip, const floats *w,
                      bool sums_nodes, bool sums_planes, size_t p, struct sweep *sweep)
{
    float *product = self->product + self->at.factors * self->tiling.padded_nodes;
    const floats *x[2] = {w, w};
    for (size_t i = 0; sums_planes && i < 2; i++)
        x[i] = (const floats *)(self->planes[p + i].single_values + strip->first_place);
    floats *mirrored = (floats *)(product + strip->column);
    floats rows[TILE_ROWS] = {0}, planes[2][2] = {0};
    for (const floats *end = w + strip->tiles * TILE_ROWS; w < end; mirrored++) {
        floats columns = floats_of(-0.0F); /* which an addition can leave out */
        for (size_t k = 0; k < TILE_ROWS; k++) {
            const floats weights = floats_load_once(w++);
            rows[k] += weights;
            columns += weights;
            for (size_t i = 0; sums_planes && i < 2; i++)
                planes[i][k % 2] = floats_fma(weights, *x[i]++, planes[i][k % 2]);
        }
        if (sums_nodes)
            *mirrored += columns;
    }
    if (sums_nodes)
        floats_add_sums(rows, product + strip->row);
    for (size_t i = 0; sums_planes && i < 2; i++)
        sweep->plane_sums[p + i] += planes[i][0] + planes[i][1];
}

PASS void sum_extensions(const struct likelihood *self, const struct strip *strip, floats *w,
                         struct sweep *sweep)
{
    size_t p = 0;
    if (self->at.local_count && sweep->pair_planes >= 2) {
        sum_strip(self, strip, w, true, true, p, sweep);
        p += 2;
    } else if (self->at.local_count) {
        sum_strip(self, strip, w, true, false, p, sweep);
    }
    for (; p + 2 <= sweep->pair_planes; p += 2)
        sum_strip(self, strip, w, false, true, p, sweep);
    for (; p < self->at.coefficient_count; p++)
        multiply_plane(&self->planes[p], strip, w, &sweep->plane_sums[p]);
}

/* Out of line, as in the sweep of an extended model it would be short of registers. */
PASS void multiply_columns(const struct likelihood *self, const struct strip *strip,
                           const floats *w)
{
    const size_t stride = self->tiling.padded_nodes;
    for (size_t r = 0; r < self->at.factors; r++)
        multiply_strip(strip, w, self->single_u + r * stride, self->product + r * stride);
}

/* Leaves W times each column in the workspace, and returns the sum of W over the pairs. */
INLINE double sweep_weights(const struct likelihood *self, struct sweep *sweep, bool is_plain)
{
    const size_t stride = self->tiling.padded_nodes;
    const size_t columns = self->at.factors + (self->at.local_count > 0);
    struct level_sums *levels = !is_plain && self->at.gap_count ? &sweep->levels : NULL;
    floats values[STRIP_PLACES / LANES], sum = {0};
    memset(self->product, 0, columns * stride * sizeof *self->product);
    for (size_t s = 0; s < self->tiling.strip_count; s++) {
        const struct strip strip = self->tiling.strips[s];
        if (is_plain)
            predict_singles(self, &strip, sweep, true, values);
        else
            predict_extended(self, &strip, sweep, values);
        clear_single_holes(&strip, values);
        /* Two calls, so that each is compiled for its own constants. */
        sum += self->is_coarse ? weigh_strip(&HAZARD_COARSE, &strip, levels, values)
                               : weigh_strip(&HAZARD_FINE, &strip, levels, values);
        multiply_columns(self, &strip, values);
        if (!is_plain)
            sum_extensions(self, &strip, values, sweep);
    }
    return floats_total(sum);
}

/* The gradient by all that follows the eigenvalues. */
PASS void sweep_extended(const struct likelihood *self, const struct hazard_fit *fit,
                         const double *parameters, double *gradient)
{
    const struct state_layout *at = &self->at;
    const size_t last = at->factors * self->tiling.padded_nodes;
    struct sweep sweep;
    sweep.pair_planes = 0;
    sweep.origin = y_of(fit, likelihood_origin(self, parameters));
    for (size_t i = 0; i < at->local_count; i++)
        self->single_scaled_u[last + i] = fit->scale * parameters[at->locals + i];
    for (size_t p = 0; p < at->coefficient_count; p++) {
        sweep.coefficients[p] =
            fit->scale * self->planes[p].scale * parameters[at->coefficients + p];
        sweep.plane_sums[p] = (floats){0};
        sweep.pair_planes += sweep.pair_planes == p && self->planes[p].kind == COVARIATE_OF_PAIRS;
    }
    level_sums_begin(&sweep.levels, at, parameters);

    const double total = sweep_weights(self, &sweep, false);
    gradient[at->intercept] = -total;
    for (size_t p = 0; p < at->coefficient_count; p++)
        gradient[at->coefficients + p] = -self->planes[p].offset * total -
                                         self->planes[p].scale * floats_total(sweep.plane_sums[p]);
    if (at->local_count)
        gradient[at->spread] = 0;
    for (size_t i = 0; i < at->local_count; i++)
        gradient[at->locals + i] = -self->product[last + i];
    level_sums_finish(&sweep.levels, gradient + at->gaps);
}

INLINE double dot_singles(size_t length, const float *a, const float *b)
{
    floats sum = {0};
    for (size_t i = 0; i < length; i += LANES)
        sum = floats_fma(*(const floats *)(a + i), *(const floats *)(b + i), sum);
    return floats_total(sum);
}

static TARGET void kernel_gradient(const struct likelihood *self, const double *parameters,
                                   double *gradient)
{
    const struct state_layout at = self->at;
    const size_t stride = self->tiling.padded_nodes;
    const double *eigenvalues = parameters + at.eigenvalues;
    const struct hazard_fit *fit = self->is_coarse ? &HAZARD_COARSE : &HAZARD_FINE;
    for (size_t r = 0; r < at.factors; r++) {
        float *u = self->single_u + r * stride, *scaled = self->single_scaled_u + r * stride;
        const float factor = fit->scale * eigenvalues[r];
        for (size_t i = 0; i < at.nodes; i++) {
            u[i] = parameters[state_column(&at, r) + i];
            scaled[i] = factor * u[i];
        }
    }
    if (state_is_plain(&at)) {
        struct sweep sweep;
        sweep.origin = y_of(fit, parameters[at.intercept]);
        gradient[at.intercept] = -sweep_weights(self, &sweep, true);
    } else {
        sweep_extended(self, fit, parameters, gradient);
    }
    for (size_t r = 0; r < at.factors; r++) {
        const float *product = self->product + r * stride;
        const double factor = -eigenvalues[r];
        for (size_t i = 0; i < at.nodes; i++)
            gradient[state_column(&at, r) + i] = factor * product[i];
        gradient[at.eigenvalues + r] =
            -0.5 * dot_singles(stride, self->single_u + r * stride, product);
    }
}

#endif
