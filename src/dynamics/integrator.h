/* Symmetric, symplectic steps of magnetic motion on a manifold. "The paper" is Brofos and Lederman,
 * "Magnetic Manifold Hamiltonian Monte Carlo" (2021), whose equations (10) to (12) give the motion.
 * A step is one turn of the loop in its Algorithm 3:
 *
 *   (13)  p -= step / 2 G(q)^T mu       projection_solve, which finds mu by (15), g(q') = 0
 *   (14)  Phi_1, Phi_2, Phi_1           Algorithm 2: kick, the field's free motion, kick
 *   (16)  p -= step / 2 G(q')^T mu'     space_make_tangent, which finds mu' by (17) and (18)
 *
 * The code's mu and mu_prime take in the factor -step / 2. Impulses at one position commute, so it
 * puts the kicks outermost, and they use the tangent force: mu and mu' would undo the rest.
 *
 * The metric is a scale for each block, and perhaps a shape. Positions stay in the model's
 * coordinates; momenta and L live in the metric's, where the kinetic energy is |p|^2 / 2. */
#ifndef DYNAMICS_INTEGRATOR_H
#define DYNAMICS_INTEGRATOR_H

#include "dynamics/field.h"
#include "dynamics/shape.h"

/* Numerical failure is an ordinary outcome: the proposal is rejected, and the cause counted. */
enum outcome {
    OUTCOME_OK,
    OUTCOME_NO_PROJECTION,
    OUTCOME_NO_RETURN,
    OUTCOME_NOT_FINITE,
};

/* The force is minus the gradient of the potential, as integrator_take_force leaves it. With round
 * shapes the first step takes a normal part too, but its return check mirrors the chain's only
 * without one. */
struct phase_point {
    double *q, *p, *force;
};

struct dynamics {
    const struct field *field; /* its turn is the positive step size times the strength */
    const double *scales;      /* one for each block */
    double step_size;          /* positive */
    void (*force)(void *context, const double *q, double *force);
    void *context;
    bool skips_return_check; /* biases a chain; lets tests show that the check matters */
    struct shapes shapes;
};

/* Workspace, which any number of chains on one space can take turns to use. */
struct integrator;

enum status integrator_create(struct integrator **integrator, const struct space *space,
                              bool has_dense_field, struct error *error);
void integrator_free(struct integrator *integrator);

/* One step forwards (direction 1) or backwards (-1), from a point with a tangent momentum and its
 * force. After a failure the point holds nothing of use. */
enum outcome integrator_step(struct integrator *integrator, const struct dynamics *dynamics,
                             int direction, struct phase_point *point);

/* The first or the second of a pair of such steps, which moves a part of its outer kicks to the
 * middle. A pair is a symmetric two-stage integrator. In many dimensions it allows steps half as
 * long again for the same acceptance. */
enum outcome integrator_paired_step(struct integrator *integrator, const struct dynamics *dynamics,
                                    int direction, bool is_first, struct phase_point *point);

/* The mean velocity of the last step that succeeded, in the metric's coordinates. */
const double *integrator_velocity(const struct integrator *integrator);

/* Brings a model's force into the shapes' coordinates, and keeps its tangent part. */
enum outcome integrator_take_force(struct integrator *integrator, const struct shapes *shapes,
                                   const double *q, double *force);
/* Takes the normal part out of v. */
enum outcome integrator_make_tangent(struct integrator *integrator, const double *q, double *v);

/* A standard normal momentum in the cotangent space at q, as the paper's Theorem 1 requires. */
enum outcome integrator_draw_momentum(struct integrator *integrator, struct random *random,
                                      const double *q, double *p);

#endif
