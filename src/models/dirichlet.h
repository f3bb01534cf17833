/* Dirichlet distributions of theta = q^2, for a model whose state q is one sphere. Densities are
 * with respect to the uniform distribution on the sphere, which is Dirichlet(1/2). */
#ifndef MODELS_DIRICHLET_H
#define MODELS_DIRICHLET_H

#include "model/reference.h"

/* The log of the product of |q_i|^(2 alpha_i - 1). `gradient` may be NULL. */
double dirichlet_log_kernel(size_t size, const double *alphas, const double *q, double *gradient);
/* What must be added to that for it to integrate to 1. */
double dirichlet_log_constant(size_t size, const double *alphas);
/* Each q_i has a random sign. */
void dirichlet_draw(size_t size, const double *alphas, struct random *random, double *q);

/* A density that vanishes where a q_i does has a wall there. On a path from the uniform
 * distribution the walls become too thin for any step size, so the reference must have them too. */
extern const struct reference_family dirichlet_reference;

#endif
