/* log Phi(-x) from the table of probit.h, for any width of vector. */
#ifndef MODELS_EIGENMODEL_KERNELS_TAIL_TABLE_H
#define MODELS_EIGENMODEL_KERNELS_TAIL_TABLE_H

#include "models/eigenmodel/kernels/vectors.h"

/* An x whose term is zero. */
#define NO_PAIR (-2.0 * PROBIT_REACH)

/* Where each lane's piece is in the table, in bytes. */
INLINE longs locate(doubles x)
{
    /* Adding 2^52 rounds a number to a whole one, and leaves that in the lowest bits. */
    const doubles shifted = doubles_fma(doubles_clamp(x, PROBIT_REACH), doubles_of(PROBIT_DENSITY),
                                        doubles_of(0x1p52 + PROBIT_REACH * PROBIT_DENSITY));
    return ((longs)shifted - (longs)doubles_of(0x1p52)) * (int64_t)sizeof(struct probit_piece);
}

INLINE doubles tabulated(const struct probit_piece *pieces, const longs *offsets, doubles x)
{
    doubles terms[4];
    doubles_look_up((const char *)pieces, (const int64_t *)offsets, terms);
    return doubles_fma(doubles_fma(doubles_fma(terms[3], x, terms[2]), x, terms[1]), x, terms[0]);
}

#endif
