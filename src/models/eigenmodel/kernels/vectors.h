/* The vector operations that each instruction set supplies to the kernels. */
#ifndef MODELS_EIGENMODEL_KERNELS_VECTORS_H
#define MODELS_EIGENMODEL_KERNELS_VECTORS_H

#include "base/simd/lanes.h"
#include "models/eigenmodel/kernels/likelihood.h"

#define PASS static TARGET __attribute__((noinline))

/* A row of a tile is two vectors of doubles. */
enum {
    TILE_DOUBLES = 2 * TILE_ROWS
};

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

INLINE floats floats_add_rows(const floats rows[TILE_ROWS])
{
    return ((rows[0] + rows[1]) + (rows[2] + rows[3])) +
           ((rows[4] + rows[5]) + (rows[6] + rows[7]));
}

INLINE double floats_total(floats x)
{
    double total = 0;
    for (int lane = 0; lane < LANES; lane++)
        total += x[lane];
    return total;
}

#endif
