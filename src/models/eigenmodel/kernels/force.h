/* The visited pairs' part of the likelihood's gradient, in single precision, for any width of
 * vector.
 *
 * Let W be the symmetric matrix of minus the log likelihood's derivatives by eta: h(eta) for a pair
 * without an edge and -h(-eta) for one with, where h is the hazard of hazard_fit.h. Every part of
 * the gradient follows from W U and from sums of W. Each strip takes three short passes, which keep
 * the multipliers busier than one long one: eta, then W in its place, then the product. */
#ifndef MODELS_EIGENMODEL_KERNELS_FORCE_H
#define MODELS_EIGENMODEL_KERNELS_FORCE_H

#include "models/eigenmodel/kernels/job.h"
#include "models/eigenmodel/kernels/level_force.h"
#include "models/eigenmodel/kernels/plane_passes.h"

#include <string.h>

/* What one sweep over the pairs takes and gives beside the workspace's columns. */
struct sweep {
    float origin, coefficients[MOST_COVARIATES]; /* scaled as y is */
    floats plane_sums[MOST_COVARIATES];          /* of W x */
    size_t pair_planes;                          /* how many of the first planes are of pairs */
    struct level_sums levels;
    float *product;
};

/* In these functions `is_plain` is a constant, so that the plain model pays for no extension. */
INLINE void predict_singles(size_t factors, const struct likelihood *self,
                            const struct strip *strip, const struct sweep *sweep, bool is_plain,
                            floats *restrict y)
{
    const size_t stride = self->tiling.padded_nodes, last = factors * stride;
    const size_t pair_planes = is_plain ? 0 : sweep->pair_planes;
    const float *rows = self->single_scaled_u + strip->row, origin = sweep->origin;
    const float *columns = self->single_u + strip->column;
    const floats *effects = (const floats *)(self->single_scaled_u + last + strip->column);
    for (size_t t = 0, tiles = strip->tiles, place = strip->first_place; t < tiles; t++) {
        floats tile[TILE_ROWS];
        for (size_t k = 0; k < TILE_ROWS; k++)
            tile[k] = floats_of(origin);
        for (size_t k = 0; !is_plain && k < TILE_ROWS; k++)
            tile[k] = (tile[k] + effects[t]) + rows[last + k];
        UNROLLED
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

/* With a constant number of factors, the rows of a few stay in registers. */
PASS void predict_plain(const struct likelihood *self, const struct strip *strip,
                        const struct sweep *sweep, floats *restrict y)
{
    const size_t factors = self->at.factors;
    if (factors >= 1 && factors <= 4)
        WITH_CONSTANT(0, factors, predict_singles, self, strip, sweep, true, y);
    else
        predict_singles(factors, self, strip, sweep, true, y);
}

PASS void predict_extended(const struct likelihood *self, const struct strip *strip,
                           const struct sweep *sweep, floats *restrict y)
{
    predict_singles(self->at.factors, self, strip, sweep, false, y);
    for (size_t p = sweep->pair_planes; p < self->at.coefficient_count; p++)
        add_single_plane(&self->planes[p], strip, sweep->coefficients[p], y);
}

/* Takes the weight from every place that is not an observed pair below the diagonal. */
INLINE void clear_single_holes(const struct strip *strip, size_t nodes, floats *restrict y)
{
    ints bits, lanes;
    for (int lane = 0; lane < LANES; lane++) {
        bits[lane] = 1 << lane;
        lanes[lane] = lane;
    }
    const size_t diagonal = strip->row - strip->column;
    for (size_t t = diagonal / LANES; t < strip->tiles; t++)
        for (size_t k = 0; k < TILE_ROWS; k++)
            *(ints *)&y[t * TILE_ROWS + k] &=
                lanes - (int32_t)k < (int32_t)diagonal - (int32_t)(t * LANES);
    for (size_t k = nodes - strip->row; k < TILE_ROWS; k++)
        for (size_t t = 0; t < strip->tiles; t++)
            y[t * TILE_ROWS + k] = (floats){0};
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
        if (__builtin_expect(floats_exceed(largest, y_of(fit, fit->top)), 0)) {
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
    float *product = sweep->product + self->at.factors * self->tiling.padded_nodes;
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
                           const floats *w, float *product)
{
    const size_t stride = self->tiling.padded_nodes;
    for (size_t r = 0; r < self->at.factors; r++)
        multiply_strip(strip, w, self->single_u + r * stride, product + r * stride);
}

/* Adds W times each column to the sweep's product, and returns the sum of W over the pairs. */
INLINE double sweep_weights(const struct likelihood *self, struct strip_cursor cursor,
                            struct sweep *sweep, bool is_plain)
{
    struct level_sums *levels = !is_plain && self->at.gap_count ? &sweep->levels : NULL;
    floats values[STRIP_PLACES / LANES], sum = {0};
    for (struct strip strip; strips_next(&cursor, LANES, &strip);) {
        if (is_plain)
            predict_plain(self, &strip, sweep, values);
        else
            predict_extended(self, &strip, sweep, values);
        clear_single_holes(&strip, self->at.nodes, values);
        /* Two calls, so that each is compiled for its own constants. */
        sum += self->is_coarse ? weigh_strip(&HAZARD_COARSE, &strip, levels, values)
                               : weigh_strip(&HAZARD_FINE, &strip, levels, values);
        multiply_columns(self, &strip, values, sweep->product);
        if (!is_plain)
            sum_extensions(self, &strip, values, sweep);
    }
    return floats_total(sum);
}

INLINE const struct hazard_fit *fit_of(const struct likelihood *self)
{
    return self->is_coarse ? &HAZARD_COARSE : &HAZARD_FINE;
}

/* `slopes` are by the globals. */
PASS void sweep_extended(const struct likelihood *self, struct strip_cursor cursor,
                         const double *parameters, struct sweep *sweep, double *slopes)
{
    const struct state_layout *at = &self->at;
    sweep->pair_planes = 0;
    for (size_t p = 0; p < at->coefficient_count; p++) {
        const struct plane *plane = &self->planes[p];
        sweep->coefficients[p] =
            fit_of(self)->scale * plane->scale * parameters[at->coefficients + p];
        sweep->plane_sums[p] = (floats){0};
        sweep->pair_planes += sweep->pair_planes == p && plane->kind == COVARIATE_OF_PAIRS;
    }
    level_sums_begin(&sweep->levels, at, parameters);

    slopes[0] = -sweep_weights(self, cursor, sweep, false);
    for (size_t p = 0; p < at->coefficient_count; p++)
        slopes[at->coefficients - at->globals + p] =
            self->planes[p].offset * slopes[0] -
            self->planes[p].scale * floats_total(sweep->plane_sums[p]);
    level_sums_finish(&sweep->levels, slopes + at->gaps - at->globals);
}

/* Where a part keeps its product, and the rows of it that count. The first part starts the whole
 * product, and each of the others is added to that in its turn. */
struct part_product {
    float *columns;
    size_t count, first, end;
};

INLINE struct part_product product_of_part(const struct job *job, size_t part, size_t thread)
{
    const struct likelihood *self = job->likelihood;
    const size_t stride = self->tiling.padded_nodes, end_band = job->region->first_bands[part + 1];
    const size_t count = self->at.factors + (self->at.local_count > 0);
    if (part == 0)
        return (struct part_product){self->product, count, 0, stride};
    const size_t first = job->region->first_columns[end_band - 1];
    const size_t end = (end_band * TILE_ROWS + LANES - 1) / LANES * LANES;
    return (struct part_product){self->product + (thread + 1) * (self->at.factors + 1) * stride,
                                 count, first, end > first ? end : first};
}

static TARGET void weigh_part(void *context, size_t part, size_t thread)
{
    const struct job *job = context;
    const struct likelihood *self = job->likelihood;
    const struct part_product own = product_of_part(job, part, thread);
    for (size_t r = 0; r < own.count; r++)
        memset(own.columns + r * self->tiling.padded_nodes + own.first, 0,
               (own.end - own.first) * sizeof(float));
    const struct strip_cursor cursor = strips_of_part(&self->tiling, job->region, part);
    double *slopes = job_sums(job, part) + self->at.factors;
    struct sweep sweep;
    sweep.origin = y_of(fit_of(self), likelihood_origin(self, job->parameters));
    sweep.product = own.columns;
    if (state_is_plain(&self->at))
        slopes[0] = -sweep_weights(self, cursor, &sweep, true);
    else
        sweep_extended(self, cursor, job->parameters, &sweep, slopes);
}

static TARGET void add_part_product(void *context, size_t part, size_t thread)
{
    const struct job *job = context;
    const size_t stride = job->likelihood->tiling.padded_nodes;
    const struct part_product own = product_of_part(job, part, thread);
    for (size_t r = 0; part > 0 && r < own.count; r++)
        for (size_t i = r * stride + own.first; i < r * stride + own.end; i += LANES)
            *(floats *)(job->likelihood->product + i) += *(const floats *)(own.columns + i);
}

/* Fills the workspace's rows from `first` to `end`. */
INLINE void load_singles(const struct job *job, const uint32_t *order, size_t first, size_t end)
{
    const struct likelihood *self = job->likelihood;
    const struct state_layout *at = &self->at;
    const size_t stride = self->tiling.padded_nodes;
    for (size_t r = 0; r < at->factors + (at->local_count > 0); r++) {
        const bool is_factor = r < at->factors;
        const double *column = job->parameters + (is_factor ? state_column(at, r) : at->locals);
        const float factor =
            fit_of(self)->scale * (is_factor ? job->parameters[at->eigenvalues + r] : 1);
        float *u = self->single_u + r * stride, *scaled = self->single_scaled_u + r * stride;
        for (size_t p = first; p < end; p++) {
            u[p] = column[order ? order[p] : p];
            scaled[p] = factor * u[p];
        }
    }
}

INLINE double dot_singles(size_t length, const float *a, const float *b)
{
    floats sum = {0};
    for (size_t i = 0; i < length; i += LANES)
        sum = floats_fma(*(const floats *)(a + i), *(const floats *)(b + i), sum);
    return floats_total(sum);
}

/* Turns those rows of the product into the gradient by their nodes, and adds to that by the
 * eigenvalues. */
INLINE void store_gradient(const struct job *job, const uint32_t *order, size_t first, size_t end,
                           double *eigenvalue_slopes)
{
    const struct likelihood *self = job->likelihood;
    const struct state_layout *at = &self->at;
    const size_t stride = self->tiling.padded_nodes;
    for (size_t r = 0; r < at->factors + (at->local_count > 0); r++) {
        const bool is_factor = r < at->factors;
        const float *product = self->product + r * stride;
        const double factor = is_factor ? -job->parameters[at->eigenvalues + r] : -1;
        double *column = job->gradient + (is_factor ? state_column(at, r) : at->locals);
        for (size_t p = first; p < end; p++)
            column[order ? order[p] : p] = factor * product[p];
        if (is_factor)
            eigenvalue_slopes[r] -=
                dot_singles(end - first, self->single_u + r * stride + first, product + first) / 2;
    }
}

#endif
