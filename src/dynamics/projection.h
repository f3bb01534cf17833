/* The paper's Algorithm 4: the normal impulse that makes free magnetic motion end on the manifold.
 *
 * It finds mu with g(origin + step S phi (p + G(base)^T mu)) = 0, starting from mu = 0, where S is
 * the scales and phi the field's mean velocity. That is equation (15). Our mu is the impulse
 * itself: -step / 2 times the mu of equation (13). */
#ifndef DYNAMICS_PROJECTION_H
#define DYNAMICS_PROJECTION_H

#include "dynamics/field.h"
#include "manifold/space.h"

struct flight {
    const struct field *field;
    const double *scales;
    double step; /* signed */
    const double *base, *origin;
    double tolerance; /* of the distance that is left to the root */
    bool is_rough;    /* the last correction need not be made */

    double *p;              /* gains the impulse */
    double *velocity, *end; /* receive the motion */
};

struct projection;

enum status projection_create(struct projection **projection, const struct space *space,
                              bool has_dense_field, struct error *error);
void projection_free(struct projection *projection);

/* False if no root is found. Which root is found depends only on the base and on where the motion
 * ends at mu = 0, which lets a step rehearse its own reversal. */
bool projection_solve(struct projection *projection, const struct flight *flight);

/* True only where it can be proved that projection_solve, given the reverse of this solved flight,
 * would find its start. `mu_prime` is the impulse that made the arriving momentum tangent. */
bool projection_must_return(const struct projection *projection, const struct flight *flight,
                            const double *mu_prime);

#endif
