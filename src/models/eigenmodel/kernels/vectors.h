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

#endif
