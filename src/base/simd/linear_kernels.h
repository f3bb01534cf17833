/* The functions of struct linear, for any width of vector. */
#ifndef BASE_SIMD_LINEAR_KERNELS_H
#define BASE_SIMD_LINEAR_KERNELS_H

#include "base/simd/linear_square.h"
#include "base/simd/linear_tall.h"

static TARGET void turn_runs(size_t pairs, const uint32_t *starts, const double *factors,
                             double sign, const double *x, double *y)
{
    for (size_t pair = 0; pair < pairs; pair++) {
        const size_t first = starts[2 * pair], second = starts[2 * pair + 1];
        for (size_t k = 0; k < LINEAR_RUN; k += DOUBLE_LANES) {
            const size_t i = first + k, j = second + k;
            const doubles a = doubles_load(factors + i), b = sign * doubles_load(factors + j);
            const doubles real = doubles_load(x + i), imaginary = doubles_load(x + j);
            doubles_store(y + i, doubles_fma(-b, imaginary, a * real));
            doubles_store(y + j, doubles_fma(b, real, a * imaginary));
        }
    }
}

static TARGET void push_runs(size_t pairs, const uint32_t *starts, const double *w, double t,
                             const double *x, double *y)
{
    for (size_t k = 0; k < pairs * LINEAR_RUN; k += DOUBLE_LANES) {
        const uint32_t *pair = starts + k / LINEAR_RUN * 2;
        const size_t i = pair[0] + k % LINEAR_RUN, j = pair[1] + k % LINEAR_RUN;
        const doubles angle = t * doubles_load(w + i);
        doubles_store(y + i, doubles_fma(-angle, doubles_load(x + j), doubles_load(y + i)));
        doubles_store(y + j, doubles_fma(angle, doubles_load(x + i), doubles_load(y + j)));
    }
}

#define LINEAR_KERNELS                                                                             \
    {                                                                                              \
        cross, gram, add_product, turn_runs, push_runs, multiply, add_skew_product                 \
    }

#endif
