/* The eigenmodel's modes, told apart by signature: how many eigenvalues are positive. */
#ifndef ANALYSIS_MODES_H
#define ANALYSIS_MODES_H

#include "analysis/chains/batches.h"
#include "analysis/pool.h"

/* Where a mode was, on one rung of one ladder. */
struct mode_place {
    double share; /* of the rung's draws */
    size_t found; /* the visits whose replica took this signature in a transition of this rung */
};

struct mode {
    /* At rung 0. The means are NaN if there are no draws. */
    size_t draws;
    struct combination share;
    double *eigenvalues, potential;
    /* Replicas that brought it to rung 0, each fresh from the hottest rung. Without tempering,
     * the chains that were in it. */
    size_t visits;
    struct mode_place *places; /* the ladders' rungs, end to end */
};

/* Item k has k positive eigenvalues, so there is one more than the model's rank. */
struct modes {
    struct mode *items;
    size_t count;
};

/* Call the destructor whether or not this succeeds. */
enum status modes_read(struct modes *modes, const struct pool *pool, struct error *error);
void modes_free(struct modes *modes);

size_t modes_count_positives(const double *eigenvalues, size_t rank);
/* Appends "++-" for two positive eigenvalues of three. */
void modes_signature(const struct modes *modes, size_t positives, struct text *text);

#endif
