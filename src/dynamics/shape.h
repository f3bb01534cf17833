/* The part of a flat block's metric that tells its directions apart.
 *
 * A velocity v moves the block by scale F R v, and a force f acts as scale R^T F^T f. The factor F
 * is diagonal or dense. On a plane, R is the rotation that takes the tangent space to the vectors
 * that F takes back to it; otherwise it is the identity. So momenta are tangent in the usual sense,
 * and neither the field nor the projection need know of F. The map is linear and constant, which
 * keeps steps symplectic and the measure on a flat block as it is. */
#ifndef DYNAMICS_SHAPE_H
#define DYNAMICS_SHAPE_H

#include "manifold/space.h"

/* The numbers are part of the checkpoint's format. */
enum shape_form {
    SHAPE_ROUND = 0, /* F = I */
    SHAPE_DIAGONAL = 1,
    SHAPE_DENSE = 2,
};

/* Where a block's shape is kept: its form, R, and then F. Only the form if the room is round. */
struct shape_place {
    size_t offset;
    enum shape_form room; /* the largest form that fits */
};

/* The shapes of all blocks. They are round if the pointers are NULL, or the values all zeros. */
struct shapes {
    const struct shape_place *places;
    double *values;
};

/* A view of one of them. */
struct shape {
    enum shape_form form;
    const struct manifold *manifold;
    double *mirrors; /* R is a product of reflections, with a unit vector for each constraint */
    double *factor;  /* the diagonal, or the matrix by rows */
};

/* In doubles. */
size_t shape_length(const struct manifold *manifold, enum shape_form room);
struct shape shapes_find(const struct shapes *shapes, const struct space *space, size_t block);
/* Takes the block's factor, which the caller has written, to be of this form, and finds R for it.
 * `work` has twice the block's size here, and that size below. */
void shapes_adopt(const struct shapes *shapes, const struct space *space, size_t block,
                  enum shape_form form, double *work);

/* F, in a form that is at least diagonal, and no smaller than its own. */
void shape_write_factor(const struct shape *shape, enum shape_form form, double *factor);

/* v <- R v. */
void shape_rotate(const struct shape *shape, double *v);
/* end = origin + step F R velocity, for a shape that is not round. */
void shape_move(const struct shape *shape, const double *origin, double step,
                const double *velocity, double *work, double *end);
/* force <- R^T F^T force. */
void shape_pull(const struct shape *shape, double *work, double *force);

#endif
