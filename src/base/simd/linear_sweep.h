/* What the kernels of struct linear share. */
#ifndef BASE_SIMD_LINEAR_SWEEP_H
#define BASE_SIMD_LINEAR_SWEEP_H

#include "base/simd/lanes.h"
#include "base/simd/linear.h"

/* A sweep over `length` numbers ends with a vector that stops at the last one, and so overlaps the
 * vector before. This mask keeps its lanes that are new. */
INLINE longs last_lanes(size_t length)
{
    longs lanes;
    for (int lane = 0; lane < DOUBLE_LANES; lane++)
        lanes[lane] = lane;
    return lanes >= (int64_t)(-length % DOUBLE_LANES);
}

INLINE longs all_lanes(void)
{
    return ~(longs){0};
}

INLINE doubles load_lanes(const double *address, longs lanes)
{
    return (doubles)((longs)doubles_load(address) & lanes);
}

/* Calls visit(arguments..., at, lanes) for each vector of a sweep. */
#define SWEEP(length, visit, ...)                                                                  \
    do {                                                                                           \
        for (size_t at = 0; at + DOUBLE_LANES < (length); at += DOUBLE_LANES)                      \
            visit(__VA_ARGS__, at, all_lanes());                                                   \
        visit(__VA_ARGS__, (length)-DOUBLE_LANES, last_lanes(length));                             \
    } while (0)

#endif
