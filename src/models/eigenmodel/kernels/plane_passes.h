/* The passes over a strip that a covariate needs, for any width of vector. They are out of line,
 * which leaves each loop all the registers. */
#ifndef MODELS_EIGENMODEL_KERNELS_PLANE_PASSES_H
#define MODELS_EIGENMODEL_KERNELS_PLANE_PASSES_H

#include "models/eigenmodel/kernels/vectors.h"

/* Calls the function with the plane's kind as a constant, so that each kind gets its own loop. */
#define FOR_KIND(function, plane, ...)                                                             \
    ((plane)->kind == COVARIATE_SAME         ? function(COVARIATE_SAME, plane, __VA_ARGS__)        \
     : (plane)->kind == COVARIATE_SUM        ? function(COVARIATE_SUM, plane, __VA_ARGS__)         \
     : (plane)->kind == COVARIATE_DIFFERENCE ? function(COVARIATE_DIFFERENCE, plane, __VA_ARGS__)  \
     : (plane)->kind == COVARIATE_PRODUCT    ? function(COVARIATE_PRODUCT, plane, __VA_ARGS__)     \
                                             : function(COVARIATE_OF_PAIRS, plane, __VA_ARGS__))

INLINE floats single_term(enum covariate_kind kind, floats a, floats b)
{
    if (kind == COVARIATE_SAME)
        return (floats)((a == b) & (ints)floats_of(1));
    if (kind == COVARIATE_DIFFERENCE)
        return (floats)((ints)(a - b) & INT32_MAX);
    return kind == COVARIATE_SUM ? a + b : a * b;
}

INLINE doubles double_term(enum covariate_kind kind, doubles a, doubles b)
{
    if (kind == COVARIATE_SAME)
        return (doubles)((longs)(a == b) & (longs)doubles_of(1));
    if (kind == COVARIATE_DIFFERENCE)
        return (doubles)((longs)(a - b) & INT64_MAX);
    return kind == COVARIATE_SUM ? a + b : a * b;
}

/* With `sums`, adds y times the plane to them. Without, adds the coefficient times the plane to y.
 */
INLINE void pass_singles(enum covariate_kind kind, const struct plane *plane,
                         const struct strip *strip, float coefficient, floats *y, floats *sums)
{
    const bool is_of_pairs = kind == COVARIATE_OF_PAIRS;
    const floats *source =
        (const floats *)(plane->single_values + (is_of_pairs ? strip->first_place : strip->column));
    const float *rows = plane->single_values + (is_of_pairs ? 0 : strip->row);
    for (const floats *end = y + strip->tiles * TILE_ROWS; y < end; y += TILE_ROWS) {
        const floats columns = *source;
        for (size_t k = 0; k < TILE_ROWS; k++) {
            const floats x =
                is_of_pairs ? source[k] : single_term(kind, columns, floats_of(rows[k]));
            if (sums)
                sums[k] = floats_fma(y[k], x, sums[k]);
            else
                y[k] = floats_fma(floats_of(coefficient), x, y[k]);
        }
        source += is_of_pairs ? TILE_ROWS : 1;
    }
}

PASS void add_single_plane(const struct plane *plane, const struct strip *strip, float coefficient,
                           floats *y)
{
    FOR_KIND(pass_singles, plane, strip, coefficient, y, NULL);
}

PASS void multiply_plane(const struct plane *plane, const struct strip *strip, floats *w,
                         floats *total)
{
    floats sums[TILE_ROWS] = {0};
    FOR_KIND(pass_singles, plane, strip, 0, w, sums);
    *total += floats_add_rows(sums);
}

INLINE void pass_doubles(enum covariate_kind kind, const struct plane *plane,
                         const struct strip *strip, double coefficient, doubles *eta)
{
    const bool is_of_pairs = kind == COVARIATE_OF_PAIRS;
    const doubles *source =
        (const doubles *)(plane->values + (is_of_pairs ? strip->first_place : strip->column));
    const double *rows = plane->values + (is_of_pairs ? 0 : strip->row);
    for (const doubles *end = eta + strip->tiles * TILE_DOUBLES; eta < end; eta += TILE_DOUBLES) {
        const doubles columns[2] = {source[0], source[1]};
        for (size_t v = 0; v < TILE_DOUBLES; v++) {
            const doubles x = is_of_pairs
                                  ? source[v]
                                  : double_term(kind, columns[v % 2], doubles_of(rows[v / 2]));
            eta[v] = doubles_fma(doubles_of(coefficient), x, eta[v]);
        }
        source += is_of_pairs ? TILE_DOUBLES : 2;
    }
}

PASS void add_double_plane(const struct plane *plane, const struct strip *strip, double coefficient,
                           doubles *eta)
{
    FOR_KIND(pass_doubles, plane, strip, coefficient, eta);
}

#endif
