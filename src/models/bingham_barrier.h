/* Whether a quadratic term gives a Bingham distribution opposite modes that trap a chain. */
#ifndef MODELS_BINGHAM_BARRIER_H
#define MODELS_BINGHAM_BARRIER_H

#include "base/error.h"
#include "base/matrix.h"

#include <stdbool.h>

/* For exp tr(C^T X + B X^T A X), where C is n x p. It errs towards true. */
enum status bingham_barrier_may_trap(const struct matrix *c, const double *a, const double *b,
                                     bool *may_trap, struct error *error);

#endif
