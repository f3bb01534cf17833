/* phi(-turn L) in a plane that L turns by the angle x = turn * frequency is
 * rotation_along(x) I - rotation_across(x) turn L. Both are even, and smooth through 0. */
#ifndef DYNAMICS_ROTATION_H
#define DYNAMICS_ROTATION_H

#include <math.h>

/* sin x / x */
static inline double rotation_along(double x)
{
    return x == 0 ? 1 : sin(x) / x;
}

/* (1 - cos x) / x^2 */
static inline double rotation_across(double x)
{
    const double half = rotation_along(x / 2);
    return half * half / 2;
}

#endif
