#ifndef SAMPLER_TRANSITION_H
#define SAMPLER_TRANSITION_H

#include "dynamics/integrator.h"

/* What one Markov transition did. */
struct transition {
    double acceptance; /* the probability, not the decision */
    double energy;     /* the Hamiltonian at the state that was kept */
    size_t steps;
    bool is_divergent;
    enum outcome outcome;
};

#endif
