/* The log likelihood in double precision, for any width of vector: the sum of log Phi(-x), where x
 * is eta for a pair without an edge and -eta for one with. The table of probit.h gives the terms.
 */
#ifndef MODELS_EIGENMODEL_KERNELS_POTENTIAL_H
#define MODELS_EIGENMODEL_KERNELS_POTENTIAL_H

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

INLINE void clear_holes(const struct strip *strip, doubles *restrict x)
{
    double *places = (double *)x;
    longs bits;
    for (int lane = 0; lane < DOUBLE_LANES; lane++)
        bits[lane] = 1 << lane;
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

INLINE double sweep_terms(const struct likelihood *self, const double *parameters, bool is_plain)
{
    const double origin = likelihood_origin(self, parameters);
    struct interval intervals[MAX_LEVELS];
    level_intervals(&self->at, parameters, intervals);
    doubles x[STRIP_PLACES / DOUBLE_LANES];
    double total = 0, *places = (double *)x;
    for (size_t s = 0; s < self->tiling.strip_count; s++) {
        const struct strip strip = self->tiling.strips[s];
        predict_doubles(self, &strip, origin, is_plain, x);
        for (size_t p = 0; !is_plain && p < self->at.coefficient_count; p++)
            add_double_plane(&self->planes[p], &strip,
                             self->planes[p].scale * parameters[self->at.coefficients + p], x);
        clear_holes(&strip, x);
        if (!is_plain && self->at.gap_count)
            total += take_out_levels(self, &strip, intervals + 1, places);
        else
            for (size_t e = 0; e < strip.edge_count; e++)
                places[strip.edges[e]] *= -1;
        total += sum_terms(self->pieces, strip.tiles, x);
    }
    return total;
}

static TARGET double kernel_log_likelihood(const struct likelihood *self, const double *parameters)
{
    const struct state_layout at = self->at;
    const size_t stride = self->tiling.padded_nodes;
    for (size_t r = 0; r < at.factors; r++) {
        const double eigenvalue = parameters[at.eigenvalues + r];
        const double *u = parameters + state_column(&at, r);
        for (size_t i = 0; i < at.nodes; i++) {
            self->u[r * stride + i] = u[i];
            self->scaled_u[r * stride + i] = eigenvalue * u[i];
        }
    }
    for (size_t i = 0; i < at.local_count; i++)
        self->scaled_u[at.factors * stride + i] = parameters[at.locals + i];
    return state_is_plain(&at) ? sweep_terms(self, parameters, true)
                               : sweep_terms(self, parameters, false);
}

#endif
