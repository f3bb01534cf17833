/* The draws of a run, sorted into modes by the model's labels. */
#ifndef ANALYSIS_MODES_H
#define ANALYSIS_MODES_H

#include "analysis/chains/batches.h"
#include "analysis/model_analysis.h"

/* Where a mode was, on one rung of one ladder. */
struct mode_place {
    double share; /* of the rung's draws */
    size_t found; /* the visits whose replica entered this mode in a transition of this rung */
};

struct mode {
    /* At rung 0. The means are NaN if there are no draws. */
    size_t draws;
    struct combination share;
    double *means, potential; /* the first are of the labels' variable */
    /* Replicas that brought it to rung 0, each fresh from the hottest rung. Without tempering,
     * the chains that were in it. */
    size_t visits;
    struct mode_place *places; /* the ladders' rungs, end to end */
};

struct modes {
    const struct mode_labels *labels;
    size_t width; /* of their variable */
    struct mode *items;
    size_t count;
};

/* There are none if the model has no labels, or the files lack their variable. Call the destructor
 * whether or not this succeeds. */
enum status modes_read(struct modes *modes, const struct pool *pool, struct error *error);
void modes_free(struct modes *modes);

void modes_append_name(const struct modes *modes, size_t mode, struct text *text);

#endif
