/* A law around one point M of a sphere, a Stiefel manifold or a group of rotations.
 *
 * Given the columns before it, a column lies on the sphere that is orthogonal to them. There it has
 * the power spherical law (De Cao and Aziz, 2020): with t its cosine to what is left of M's column,
 * the density is proportional to (1 + t)^kappa. The last column of a square matrix has only a sign.
 * Densities are by the uniform probability measure. */
#ifndef MODEL_FRAME_LAW_H
#define MODEL_FRAME_LAW_H

#include "manifold/manifold.h"

size_t frame_law_size(const struct manifold *frames);
/* To `count` frames that begin `stride` apart. False if they have no mean direction. */
bool frame_law_fit(const struct manifold *frames, const double *draws, size_t stride, size_t count,
                   double *parameters);
/* Adds to `gradient`, which may be NULL. */
double frame_law_log_density(const struct manifold *frames, const double *parameters,
                             const double *q, double *gradient);
/* `work` has room for a column. */
void frame_law_draw(const struct manifold *frames, const double *parameters, struct random *random,
                    double *q, double *work);

/* Makes column j of a matrix with n rows a unit vector orthogonal to the columns before it. */
void frame_orthonormalise(size_t n, double *frame, size_t j);

#endif
