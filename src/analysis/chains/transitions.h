/* How one rung's transitions fared, over all chains. */
#ifndef ANALYSIS_CHAINS_TRANSITIONS_H
#define ANALYSIS_CHAINS_TRANSITIONS_H

#include "analysis/pool.h"

struct transition_tally {
    size_t count, diverging, projection_failed, return_failed, non_finite;
    size_t non_finite_on_any_rung;
    double acceptance_rate, steps;
    double e_bfmi;     /* the least of the chains'; NaN above rung 0, or without energies */
    double own_e_bfmi; /* the same without swaps, which can hide slow transitions */
    /* How far below its mean the potential was where divergences set out, in its own spreads. */
    double divergence_depth;
};

enum status transition_tally_read(struct transition_tally *tally, const struct pool *pool,
                                  size_t rung, struct error *error);

#endif
