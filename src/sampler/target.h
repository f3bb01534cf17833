/* The density that one rung samples: the hot end's density times exp(-beta V).
 *
 * Without a reference the hot end is the prior, and V is minus the log likelihood. With one,
 * V = log(reference / (prior x likelihood)). */
#ifndef SAMPLER_TARGET_H
#define SAMPLER_TARGET_H

#include "model/mixture.h"

struct target {
    const struct model *model;
    double beta;
    const struct mixture *reference; /* NULL for none */
};

/* A point with the costly parts of its density. They hold for every target of the model, so they
 * travel with the point in a swap. The numbers lie end to end, for one message to carry. */
struct state {
    double log_likelihood; /* -inf where the model gives NaN */
    double replica;        /* a label that the sampler leaves alone */
    double kinetic_energy; /* left by the last trajectory, if it is to be reflected; else 0 */
    double swap_level;     /* for the ladder, which decides swaps by it; 0 until it is drawn */
    double values[];       /* q, then the likelihood's gradient */
};

/* In doubles. */
size_t state_length(const struct model *model);
/* NULL if memory runs out. Release with free(). */
struct state *state_allocate(const struct model *model);
/* Fills in the rest from q. */
void state_evaluate(struct state *state, const struct model *model);
double state_log_likelihood(const struct model *model, const double *q);

/* Minus the log density, up to a constant; +inf or NaN where there is none. */
double target_potential(const struct target *target, const double *q, double log_likelihood);
/* V, or +inf where it is not finite. */
double target_tempered_term(const struct target *target, const struct state *state);
/* `work` has the length of q. */
void target_force(const struct target *target, const double *q, const double *likelihood_gradient,
                  double *work, double *force);

bool target_has_exact_draws(const struct target *target);
void target_draw(const struct target *target, struct random *random, struct state *state);

#endif
