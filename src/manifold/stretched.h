/* A frame U in coordinates that give each row a scale: U = S x, with S diagonal. Round motion in x
 * is motion in U under the mass matrix S^-2.
 *
 * Its area is the frame's times the root of det(G G^T), so a density on the frame must be divided
 * by that. With a_i the eigenvalues of U^T S^2 U, those of G G^T are (a_i + a_j) / 2 for i <= j. */
#ifndef MANIFOLD_STRETCHED_H
#define MANIFOLD_STRETCHED_H

#include "manifold/manifold.h"

/* The frame has more rows than columns, and outlives the result, which can neither project nor
 * draw. */
enum status manifold_stretched(struct manifold *manifold, const struct manifold *frame,
                               struct error *error);
/* The scales are not copied. They must be given before any other use. */
void stretched_use(const struct manifold *manifold, const double *scales);

void stretched_from_frame(const struct manifold *manifold, const double *u, double *x);
void stretched_to_frame(const struct manifold *manifold, const double *x, double *u);

/* What a potential gains: the log of the ratio of the areas. NaN if x is far off the manifold. */
double stretched_log_area(const struct manifold *manifold, const double *x);
/* Turns a force on U into one on x, which includes that of the log area. */
void stretched_pull(const struct manifold *manifold, const double *x, double *force);

#endif
