/* The moving end of a trajectory under one target: what every kind of transition is made of. It is
 * workspace, which any number of chains on one model can take turns to use. */
#ifndef SAMPLER_TRAJECTORY_H
#define SAMPLER_TRAJECTORY_H

#include "dynamics/integrator.h"
#include "sampler/stretching.h"
#include "sampler/target.h"

/* An energy that rises by more has left the integrator's stable region. */
#define DIVERGENCE 1000

/* Everything that decides how a chain moves. */
struct mechanics {
    struct target target;
    const struct field *field;
    const double *scales;
    const double *row_scales; /* NULL for none */
    double step_size;
    bool is_blind;        /* feels no force, as in random-walk Metropolis */
    bool pairs_steps;     /* see integrator_paired_step; for an even, fixed length */
    bool reflects_energy; /* see kinetic.h; for trajectories of a fixed length */
    bool retries;         /* after a hopeless proposal, with shorter steps; for a fixed length */
    bool records_first_step;
    struct shapes shapes;
};

/* In the metric's coordinates, without its scales. */
struct first_step {
    bool is_recorded;
    double *velocity, *change; /* the change is the force's */
};

struct trajectory {
    struct mechanics mechanics;
    struct phase_point point; /* only q is in the model's coordinates */
    double *x;                /* q as the integrator sees it */
    struct stretching stretching;
    size_t size;
    struct integrator *integrator;
    double *gradient; /* the likelihood's, where the force was last asked for */
    double *work;
    double log_likelihood; /* where the energy was last asked for */
    size_t steps;          /* since it began */
    struct first_step first;
    double *kept_momentum;
    struct state *spare; /* for a retry, or for a caller whose mechanics make none */
};

/* Call trajectory_free whether or not this succeeds, and do not move it. `scaled_frame` is the
 * block that row scales are for, or NULL. */
enum status trajectory_create(struct trajectory *trajectory, const struct model *model,
                              const struct block *scaled_frame, bool has_dense_field,
                              struct error *error);
void trajectory_free(struct trajectory *trajectory);

/* Starts from a state with a fresh momentum, and gives the Hamiltonian there. */
enum outcome trajectory_begin(struct trajectory *trajectory, const struct mechanics *mechanics,
                              const struct state *state, struct random *random, double *energy);
void trajectory_keep_momentum(struct trajectory *trajectory);
/* Starts from a state with the momentum that was kept. It records no first step. */
enum outcome trajectory_restart(struct trajectory *trajectory, const struct mechanics *mechanics,
                                const struct state *state);
/* Goes on from another point of the same trajectory, and leaves the present one in its place. */
void trajectory_exchange(struct trajectory *trajectory, const struct phase_point *other);
enum outcome trajectory_step(struct trajectory *trajectory, int direction);
double trajectory_kinetic_energy(const struct trajectory *trajectory);
/* The Hamiltonian at the point reached, by the accurate potential. */
enum outcome trajectory_energy(struct trajectory *trajectory, double *energy);
/* Moves the state to the point reached, whose energy must have been asked for. */
void trajectory_settle(struct trajectory *trajectory, struct state *state);

#endif
