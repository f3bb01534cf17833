/* The widths of a flat block, from the first steps of its trajectories.
 *
 * A step that moves by x changes the force by y = -H x, where H is the potential's Hessian. With A
 * and B the sums of x x^T and y y^T, the covariance S that solves S B S = A is exactly H^-1 on a
 * Gaussian, as soon as A has full rank and wherever the chain is. Elsewhere it is the inverse root
 * of the mean of H^2. So it does not see how far apart modes lie, and suits the narrowest of them.
 *
 * Where walls bound the density and not its curvature, the spread of positions limits a width.
 * Moves and changes are in the coordinates of the block's present shape. */
#ifndef SAMPLER_SECANTS_H
#define SAMPLER_SECANTS_H

#include "dynamics/shape.h"

/* A view of one block's sums. A matrix is its diagonal, or its lower triangle by rows. */
struct secants {
    size_t size;
    bool is_dense;
    double *last_count; /* when they were last cleared */
    double *count, *unstable;
    double *origin, *total, *spreads; /* of positions, less the first */
    double *moves, *changes;          /* A and B */
};

/* In doubles, which are zeros for no observations. */
size_t secants_length(size_t size, enum shape_form room);
struct secants secants_view(double *values, size_t size, enum shape_form room);
void secants_clear(const struct secants *sums);
/* `step` is the step size times the block's scale. `work` has the block's size. */
void secants_add(const struct secants *sums, const double *move, const double *change,
                 const double *q, double step, double *work);

/* A better factor for a shape. */
struct reshaping {
    double *factor; /* it keeps the volume of the present one */
    double width;   /* the block's sd in the new coordinates */
    /* How many times further the slowest direction would get in a step, after allowing for noise.
     * It is 0 if there is no factor. */
    double gain;
};

/* Whether there are enough observations for an estimate of that form. */
bool secants_suffice(const struct secants *sums, enum shape_form form);
/* In doubles, for either estimate; the factor lies within it. */
size_t secants_workspace(size_t size, enum shape_form form);
/* For a shape that is not dense. */
struct reshaping secants_diagonal(const struct secants *sums, const struct shape *shape,
                                  double step, double *work);
struct reshaping secants_dense(const struct secants *sums, const struct shape *shape, double step,
                               double *work);

#endif
