/* What a block made by manifold_implicit offers beyond struct manifold_type. */
#ifndef MANIFOLD_IMPLICIT_H
#define MANIFOLD_IMPLICIT_H

#include "manifold/manifold.h"

bool manifold_is_implicit(const struct manifold *manifold);

/* G(q), by rows. It belongs to the manifold, and holds until that is next asked for a Jacobian. */
const double *implicit_jacobian(const struct manifold *manifold, const double *q);

/* log det(G G^T) / 2, or NaN where G loses rank. An ambient density conditioned on g = 0 is divided
 * by its exponential to give a density by surface area (the co-area formula). */
double implicit_log_stretch(const struct manifold *manifold, const double *q);

/* Subtracts its gradient, which comes from finite differences of the Jacobian. */
void implicit_subtract_stretch_gradient(const struct manifold *manifold, const double *q,
                                        double *gradient);

#endif
