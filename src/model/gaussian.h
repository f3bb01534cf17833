/* A normal distribution with a full covariance. Its parameters are the log of its constant, its
 * mean, and by rows the lower triangular R for which R (x - mean) is standard normal. */
#ifndef MODEL_GAUSSIAN_H
#define MODEL_GAUSSIAN_H

#include "base/random.h"

#include <stdbool.h>

size_t gaussian_size(size_t order);

bool gaussian_can_be_full(size_t order, size_t count);
/* Sets the mean, and the covariance in place of R, from `count` samples end to end. If they are too
 * few for a full covariance it is diagonal. */
void gaussian_take_moments(size_t order, const double *samples, size_t count, double *parameters);
/* That covariance, by rows. Only its lower triangle counts. */
double *gaussian_covariance(size_t order, double *parameters);
/* Turns the covariance into R. False if it is singular. */
bool gaussian_factorise(size_t order, double *parameters);

/* Leaves R (x - mean) in `x`. */
double gaussian_log_density(size_t order, const double *parameters, double *x);
/* Turns what that left in `x` into the gradient. */
void gaussian_gradient(size_t order, const double *parameters, double *x);
/* Turns R (x - mean) back into x, so that standard normals become a draw. */
void gaussian_colour(size_t order, const double *parameters, double *x);

#endif
