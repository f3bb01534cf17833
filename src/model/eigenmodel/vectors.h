/* Vector types for the kernels, in the extension that GCC and Clang share. The including file
 * defines LANES, and TARGET, the attribute that selects its instruction set. */
#ifndef MODEL_EIGENMODEL_VECTORS_H
#define MODEL_EIGENMODEL_VECTORS_H

#include "model/eigenmodel/likelihood.h"

#define VECTOR __attribute__((vector_size(4 * LANES), may_alias))
#define INLINE static inline TARGET __attribute__((always_inline))

typedef float floats VECTOR;
typedef int32_t ints VECTOR;
typedef double doubles VECTOR;
typedef int64_t longs VECTOR;

enum {
    DOUBLE_LANES = LANES / 2
};

/* Subtracting zero changes no number, so the compiler is left with the broadcast alone. */
INLINE floats floats_of(float x)
{
    return x - (floats){0};
}

INLINE doubles doubles_of(double x)
{
    return x - (doubles){0};
}

/* GCC would rather repeat a load than spend a register, which makes loads the bottleneck. */
INLINE floats floats_load_once(const floats *address)
{
    return *(const volatile floats *)address;
}

/* What each instruction set supplies. */

/* a b + c. */
INLINE floats floats_fma(floats a, floats b, floats c);
INLINE doubles doubles_fma(doubles a, doubles b, doubles c);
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

#endif
