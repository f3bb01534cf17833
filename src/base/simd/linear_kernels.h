/* The functions of struct linear, for any width of vector. */
#ifndef BASE_SIMD_LINEAR_KERNELS_H
#define BASE_SIMD_LINEAR_KERNELS_H

#include "base/simd/linear_square.h"
#include "base/simd/linear_tall.h"

enum {
    LEAST_PIECE_PAIRS = 128
};

struct turning {
    const uint32_t *starts;
    const double *factors, *x;
    double scale, *y;
};

static TARGET void turn_piece(void *context, size_t piece, size_t first_pair, size_t end)
{
    (void)piece;
    const struct turning of = *(const struct turning *)context;
    for (size_t pair = first_pair; pair < end; pair++) {
        const size_t first = of.starts[2 * pair], second = of.starts[2 * pair + 1];
        for (size_t k = 0; k < LINEAR_RUN; k += DOUBLE_LANES) {
            const size_t i = first + k, j = second + k;
            const doubles a = doubles_load(of.factors + i),
                          b = of.scale * doubles_load(of.factors + j);
            const doubles real = doubles_load(of.x + i), imaginary = doubles_load(of.x + j);
            doubles_store(of.y + i, doubles_fma(-b, imaginary, a * real));
            doubles_store(of.y + j, doubles_fma(b, real, a * imaginary));
        }
    }
}

static TARGET void push_piece(void *context, size_t piece, size_t first_pair, size_t end)
{
    (void)piece;
    const struct turning of = *(const struct turning *)context;
    for (size_t k = first_pair * LINEAR_RUN; k < end * LINEAR_RUN; k += DOUBLE_LANES) {
        const uint32_t *pair = of.starts + k / LINEAR_RUN * 2;
        const size_t i = pair[0] + k % LINEAR_RUN, j = pair[1] + k % LINEAR_RUN;
        const doubles angle = of.scale * doubles_load(of.factors + i);
        doubles_store(of.y + i,
                      doubles_fma(-angle, doubles_load(of.x + j), doubles_load(of.y + i)));
        doubles_store(of.y + j, doubles_fma(angle, doubles_load(of.x + i), doubles_load(of.y + j)));
    }
}

static TARGET void turn_runs(size_t pairs, const uint32_t *starts, const double *factors,
                             double sign, const double *x, double *y)
{
    threads_split(pairs, LEAST_PIECE_PAIRS, turn_piece,
                  &(struct turning){starts, factors, x, sign, y});
}

static TARGET void push_runs(size_t pairs, const uint32_t *starts, const double *w, double t,
                             const double *x, double *y)
{
    threads_split(pairs, LEAST_PIECE_PAIRS, push_piece, &(struct turning){starts, w, x, t, y});
}

#define LINEAR_KERNELS                                                                             \
    {                                                                                              \
        cross, gram, add_product, turn_runs, push_runs, multiply, add_skew_product                 \
    }

#endif
