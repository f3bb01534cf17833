/* Whether a quadratic term gives a Bingham distribution opposite modes that trap a chain. */
#ifndef MODEL_POLES_H
#define MODEL_POLES_H

#include "base/error.h"
#include "base/matrix.h"

#include <stdbool.h>

/* For exp tr(C^T X + B X^T A X), where C is n x p. It errs towards true. */
enum status poles_may_trap(const struct matrix *c, const double *a, const double *b, bool *may_trap,
                           struct error *error);

#endif
