/* Vectors of either precision, for code that the force and the potential share. `is_single` is a
 * constant wherever speed matters. */
#ifndef MODELS_EIGENMODEL_KERNELS_REALS_H
#define MODELS_EIGENMODEL_KERNELS_REALS_H

#include "models/eigenmodel/kernels/vectors.h"

typedef doubles reals;

INLINE size_t reals_lanes(bool is_single)
{
    return is_single ? LANES : DOUBLE_LANES;
}

INLINE reals reals_of(bool is_single, double x)
{
    return is_single ? (reals)floats_of((float)x) : doubles_of(x);
}

/* 1 in that many of the first lanes, and 0 in the others. */
INLINE reals reals_ones(bool is_single, size_t count)
{
    floats singles;
    doubles places;
    for (int lane = 0; lane < LANES; lane++)
        singles[lane] = (float)lane;
    for (int lane = 0; lane < DOUBLE_LANES; lane++)
        places[lane] = lane;
    return is_single ? (reals)floats_select(singles < (float)count, floats_of(1), (floats){0})
                     : doubles_select(places < (double)count, doubles_of(1), (doubles){0});
}

INLINE reals reals_times(bool is_single, reals a, reals b)
{
    if (is_single)
        return (reals)((floats)a * (floats)b);
    return a * b;
}

INLINE reals reals_fma(bool is_single, reals a, reals b, reals c)
{
    return is_single ? (reals)floats_fma((floats)a, (floats)b, (floats)c) : doubles_fma(a, b, c);
}

INLINE double reals_sum(bool is_single, reals x)
{
    return is_single ? floats_total((floats)x) : doubles_sum(x);
}

INLINE void reals_sum_each(bool is_single, size_t count, const reals *vectors, double *sums)
{
    size_t k = 0;
    for (; is_single && k + TILE_ROWS <= count; k += TILE_ROWS) {
        _Alignas(floats) float singles[TILE_ROWS] = {0};
        floats_add_sums((const floats *)vectors + k, singles);
        for (size_t i = 0; i < TILE_ROWS; i++)
            sums[k + i] = singles[i];
    }
    for (; k < count; k++)
        sums[k] = reals_sum(is_single, vectors[k]);
}

/* High powers of small numbers underflow in single precision, which costs some x86 processors a
 * hundred cycles each unless they may round to zero. Returns what underflow_restore takes. */
INLINE unsigned underflow_to_zero(void)
{
#ifdef __SSE__
    const unsigned mode = __builtin_ia32_stmxcsr(), flush_to_zero = 0x8000;
    __builtin_ia32_ldmxcsr(mode | flush_to_zero);
    return mode;
#else
    return 0;
#endif
}

INLINE void underflow_restore(unsigned mode)
{
#ifdef __SSE__
    __builtin_ia32_ldmxcsr(mode);
#else
    (void)mode;
#endif
}

#endif
