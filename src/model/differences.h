/* What the tests of gradients and of Jacobians share. */
#ifndef MODEL_DIFFERENCES_H
#define MODEL_DIFFERENCES_H

#include "manifold/space.h"

/* No one step suits every function, so a derivative passes if it agrees at any of these. */
#define DIFFERENCE_STEPS 4

struct difference {
    double slope;
    double noise; /* how far rounding may have moved it */
};

/* Step number `attempt`, for a coordinate of a block whose state is x. */
double difference_step(int attempt, const struct manifold *manifold, const double *x);

/* From the values one step either side. */
struct difference difference_of(int attempt, double step, double behind, double ahead);

/* `typical` is the size of the derivatives beside this one. False for a NaN. */
bool difference_agrees(struct difference difference, double derivative, double typical,
                       double tolerance);

struct coordinate_name {
    char text[192];
};

/* Such as "U[3,1] (coordinate 233 of the state)", counting from 0. */
struct coordinate_name coordinate_name(const struct block *block, size_t index);

#endif
