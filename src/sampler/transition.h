/* Markov transitions that leave a target invariant. */
#ifndef SAMPLER_TRANSITION_H
#define SAMPLER_TRANSITION_H

#include "sampler/trajectory.h"

/* What one Markov transition did. */
struct transition {
    double acceptance; /* the first proposal's probability, not the decision */
    double energy;     /* the Hamiltonian at the state that was kept */
    size_t steps;
    bool is_divergent;
    enum outcome outcome;
};

/* The paper's Algorithm 1. Without a field it is canonical HMC; with one step as well, manifold
 * Langevin; and if the mechanics are blind too, manifold random-walk Metropolis. */
struct transition transition_fixed(struct trajectory *trajectory, const struct mechanics *mechanics,
                                   size_t steps, struct random *random, struct state *state);

/* Workspace for the multinomial no-U-turn rule. */
struct nuts;

enum status nuts_create(struct nuts **nuts, size_t size, struct error *error);
void nuts_free(struct nuts *nuts);
struct transition transition_nuts(struct nuts *nuts, struct trajectory *trajectory,
                                  const struct mechanics *mechanics, struct random *random,
                                  struct state *state);

#endif
