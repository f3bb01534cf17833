/* Moments, quantiles and convergence diagnostics of one scalar, as ArviZ defines them. */
#ifndef ANALYSIS_CHAINS_DIAGNOSTICS_H
#define ANALYSIS_CHAINS_DIAGNOSTICS_H

#include "analysis/chains/sorting.h"
#include "base/error.h"

#include <stddef.h>

/* What is undefined is NaN: the diagnostics with under four draws, and all with a draw that is not
 * finite. R-hat is infinite if chains differ and none moves. */
struct diagnostics {
    double mean, sd, least, q5, median, q95, greatest;
    double mcse_mean, mcse_sd, ess_bulk, ess_tail, r_hat;
};

/* Workspace for any number of scalars with the same chains and draws. */
struct diagnoser {
    size_t chains, draws;
    struct ranked *sorted; /* with their places in `split`, and as much again to sort them in */
    double *split;         /* the chains' halves, end to end */
    double *scores;        /* the normal score of each untied rank */
};

/* Call the destructor whether or not this succeeds. */
enum status diagnoser_create(struct diagnoser *diagnoser, size_t chains, size_t draws,
                             struct error *error);
void diagnoser_free(struct diagnoser *diagnoser);
/* `values` holds the chains end to end. */
struct diagnostics diagnoser_apply(struct diagnoser *diagnoser, const double *values);

#endif
