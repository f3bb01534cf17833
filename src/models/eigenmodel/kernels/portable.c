#define LANES 4

#include "models/eigenmodel/kernels/evaluation.h"

INLINE floats floats_max(floats a, floats b)
{
    const ints is_larger = a > b;
    return (floats)(((ints)a & is_larger) | ((ints)b & ~is_larger));
}

INLINE bool floats_exceed(floats x, float limit)
{
    const longs exceeds = (longs)(x > limit);
    return exceeds[0] | exceeds[1];
}

INLINE void floats_add_sums(const floats rows[TILE_ROWS], float *sums)
{
    for (int k = 0; k < TILE_ROWS; k++)
        sums[k] += (rows[k][0] + rows[k][1]) + (rows[k][2] + rows[k][3]);
}

INLINE doubles doubles_clamp(doubles x, double limit)
{
    const longs is_below = x < limit, is_under = x < -limit;
    const longs capped = ((longs)x & is_below) | ((longs)doubles_of(limit) & ~is_below);
    return (doubles)((capped & ~is_under) | ((longs)doubles_of(-limit) & is_under));
}

INLINE void doubles_look_up(const char *table, const int64_t *offsets, doubles terms[4])
{
    const double *first = (const double *)(table + offsets[0]);
    const double *second = (const double *)(table + offsets[1]);
    for (int k = 0; k < 4; k++)
        terms[k] = (doubles){first[k], second[k]};
}

const struct kernel kernel_portable = {LANES, kernel_log_likelihood, kernel_gradient};
