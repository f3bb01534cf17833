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
    if (!is_single)
        return doubles_sum(x);
    const floats singles = (floats)x;
    float halves[DOUBLE_LANES];
    UNROLLED
    for (int lane = 0; lane < DOUBLE_LANES; lane++)
        halves[lane] = singles[lane] + singles[lane + DOUBLE_LANES];
    UNROLLED
    for (int width = DOUBLE_LANES / 2; width > 0; width /= 2)
        for (int lane = 0; lane < width; lane++)
            halves[lane] += halves[lane + width];
    return halves[0];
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
