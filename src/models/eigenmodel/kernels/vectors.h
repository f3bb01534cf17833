/* The vector operations that each instruction set supplies to the kernels. */
#ifndef MODELS_EIGENMODEL_KERNELS_VECTORS_H
#define MODELS_EIGENMODEL_KERNELS_VECTORS_H

#include "base/simd/lanes.h"
#include "models/eigenmodel/kernels/likelihood.h"

/* The larger; or either, if both are negative. */
INLINE floats floats_max(floats a, floats b);
/* Whether any lane is above a positive limit. */
INLINE bool floats_exceed(floats x, float limit);
/* sums[k] += the sum of the lanes of rows[k]. */
INLINE void floats_add_sums(const floats rows[TILE_ROWS], float *sums);
/* x moved into [-limit, limit]. NaN becomes the upper limit. */
INLINE doubles doubles_clamp(doubles x, double limit);
/* Lane l of terms[k] is term k of the piece that is offsets[l] bytes into the table. */
INLINE void doubles_look_up(const char *table, const int64_t *offsets, doubles terms[4]);

INLINE floats floats_select(ints is_first, floats first, floats second)
{
    return (floats)(((ints)first & is_first) | ((ints)second & ~is_first));
}

INLINE doubles doubles_select(longs is_first, doubles first, doubles second)
{
    return (doubles)(((longs)first & is_first) | ((longs)second & ~is_first));
}

INLINE double floats_total(floats x)
{
    double total = 0;
    for (int lane = 0; lane < LANES; lane++)
        total += x[lane];
    return total;
}

/* Runs `body` for each row k of a tile, with `x` as the plane's value there. The vectors of
 * `places` are `step` apart. A macro, to serve both precisions with one branch for a tile. */
#define FOR_ROWS_OF_PLANE(kind, type, bits, places, step, rows, columns, body)                     \
    switch (kind) {                                                                                \
    case COVARIATE_SAME:                                                                           \
        FOR_ROWS(type, (type)((bits)((columns) == (rows)[k]) & (bits)type##_of(1)), body);         \
    case COVARIATE_SUM:                                                                            \
        FOR_ROWS(type, (columns) + (rows)[k], body);                                               \
    case COVARIATE_DIFFERENCE:                                                                     \
        FOR_ROWS(type, (type)((bits)((columns) - (rows)[k]) & ~(bits)type##_of(-0.0)), body);      \
    case COVARIATE_PRODUCT:                                                                        \
        FOR_ROWS(type, (columns) * (rows)[k], body);                                               \
    default:                                                                                       \
        FOR_ROWS(type, (places)[k * (step)], body);                                                \
    }
#define FOR_ROWS(type, value, body)                                                                \
    for (size_t k = 0; k < TILE_ROWS; k++) {                                                       \
        const type x = (value);                                                                    \
        (body);                                                                                    \
    }                                                                                              \
    break

#endif
