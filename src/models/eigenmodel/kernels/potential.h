/* The visited pairs' part of the log likelihood in double precision, for any width of vector: the
 * sum of log Phi(-x), where x is eta for a pair without an edge and -eta for one with. The table of
 * probit.h gives the terms.
 */
#ifndef MODELS_EIGENMODEL_KERNELS_POTENTIAL_H
#define MODELS_EIGENMODEL_KERNELS_POTENTIAL_H

#include "models/eigenmodel/kernels/job.h"
#include "models/eigenmodel/kernels/level_potential.h"
#include "models/eigenmodel/kernels/plane_passes.h"

#include <math.h>

/* `is_plain` is a constant, so that the plain model pays for no extension. */
INLINE void predict_doubles(const struct likelihood *self, const struct strip *strip, double origin,
                            bool is_plain, doubles *restrict eta)
{
    const size_t stride = self->tiling.padded_nodes, last = self->at.factors * stride;
    const double *rows = self->scaled_u + strip->row, *columns = self->u + strip->column;
    const doubles *effects = (const doubles *)(self->scaled_u + last + strip->column);
    for (size_t half = 0; half < 2 * strip->tiles; half++) {
        const size_t first = half / 2 * TILE_DOUBLES + half % 2;
        doubles sums[TILE_ROWS];
        for (size_t k = 0; k < TILE_ROWS; k++)
            sums[k] = doubles_of(origin);
        for (size_t k = 0; !is_plain && k < TILE_ROWS; k++)
            sums[k] = (sums[k] + effects[half]) + rows[last + k];
        for (size_t r = 0; r < self->at.factors; r++) {
            const doubles u = *(const doubles *)(columns + r * stride + half * DOUBLE_LANES);
            for (size_t k = 0; k < TILE_ROWS; k++)
                sums[k] = doubles_fma(doubles_of(rows[r * stride + k]), u, sums[k]);
        }
        for (size_t k = 0; k < TILE_ROWS; k++)
            eta[first + 2 * k] = sums[k];
    }
}

/* Leaves NO_PAIR at every place that is not an observed pair below the diagonal. */
INLINE void clear_holes(const struct strip *strip, size_t nodes, doubles *restrict x)
{
    double *places = (double *)x;
    longs bits, lanes;
    for (int lane = 0; lane < DOUBLE_LANES; lane++) {
        bits[lane] = 1 << lane;
        lanes[lane] = lane;
    }
    const size_t diagonal = strip->row - strip->column;
    for (size_t t = diagonal / LANES; t < strip->tiles; t++) {
        for (size_t v = 0; v < TILE_DOUBLES; v++) {
            const longs columns = lanes + (int64_t)(t * LANES + v % 2 * DOUBLE_LANES);
            doubles *own = &x[t * TILE_DOUBLES + v];
            *own = doubles_select(columns < (int64_t)(diagonal + v / 2), *own, doubles_of(NO_PAIR));
        }
    }
    for (size_t v = 2 * (nodes - strip->row); v < TILE_DOUBLES; v++)
        for (size_t t = 0; t < strip->tiles; t++)
            x[t * TILE_DOUBLES + v] = doubles_of(NO_PAIR);
    for (size_t h = 0; h < strip->hole_count; h++) {
        const struct hole hole = strip->holes[h];
        doubles *row = (doubles *)(places + hole.place);
        for (int half = 0; half < 2; half++) {
            const longs is_pair = (bits & (int64_t)(hole.lanes >> (half * DOUBLE_LANES))) == 0;
            row[half] = doubles_select(is_pair, row[half], doubles_of(NO_PAIR));
        }
    }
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

/* Of a strip's eta, which it spoils. `intervals` is NULL for binary ties. */
INLINE double sum_strip_terms(const struct likelihood *self, const struct strip *strip,
                              const struct interval *intervals, doubles *x)
{
    double total = 0, *places = (double *)x;
    if (intervals)
        total = take_out_levels(self, strip, intervals + 1, places);
    else
        for (size_t e = 0; e < strip->edge_count; e++)
            places[strip->edges[e]] *= -1;
    return total + sum_terms(self->pieces, strip->tiles, x);
}

INLINE double sweep_terms(const struct likelihood *self, struct strip_cursor cursor,
                          const double *parameters, bool is_plain)
{
    const double origin = likelihood_origin(self, parameters);
    struct interval intervals[MAX_LEVELS];
    level_intervals(&self->at, parameters, intervals);
    doubles x[STRIP_PLACES / DOUBLE_LANES];
    double total = 0;
    for (struct strip strip; strips_next(&cursor, LANES, &strip);) {
        predict_doubles(self, &strip, origin, is_plain, x);
        for (size_t p = 0; !is_plain && p < self->at.coefficient_count; p++)
            add_double_plane(&self->planes[p], &strip,
                             self->planes[p].scale * parameters[self->at.coefficients + p], x);
        clear_holes(&strip, self->at.nodes, x);
        total +=
            sum_strip_terms(self, &strip, !is_plain && self->at.gap_count ? intervals : NULL, x);
    }
    return total;
}

static TARGET void sum_part(void *context, size_t part, size_t thread)
{
    (void)thread;
    const struct job *job = context;
    const struct likelihood *self = job->likelihood;
    const struct strip_cursor cursor = strips_of_part(&self->tiling, job->region, part);
    *job_sums(job, part) = state_is_plain(&self->at)
                               ? sweep_terms(self, cursor, job->parameters, true)
                               : sweep_terms(self, cursor, job->parameters, false);
}

/* Fills the workspace's rows from `first` to `end`. */
INLINE void load_doubles(const struct job *job, const uint32_t *order, size_t first, size_t end)
{
    const struct likelihood *self = job->likelihood;
    const struct state_layout *at = &self->at;
    const size_t stride = self->tiling.padded_nodes;
    for (size_t r = 0; r < at->factors + (at->local_count > 0); r++) {
        const bool is_factor = r < at->factors;
        const double *column = job->parameters + (is_factor ? state_column(at, r) : at->locals);
        const double factor = is_factor ? job->parameters[at->eigenvalues + r] : 1;
        double *u = self->u + r * stride, *scaled = self->scaled_u + r * stride;
        for (size_t p = first; p < end; p++) {
            u[p] = column[order ? order[p] : p];
            scaled[p] = factor * u[p];
        }
    }
}

#endif
