/* The rungs that one rank holds, and their scan. */
#ifndef TEMPERING_RUNGS_H
#define TEMPERING_RUNGS_H

#include "cluster/cluster.h"
#include "sampler/chain.h"

struct rung {
    struct chain chain;
    double colder_beta, hotter_beta; /* its neighbours'; NaN at an end of the ladder */
    /* The last scan. */
    struct transition transition;
    double tempered_term; /* of the state that it holds */
    double swap_probability;
    bool swapped;
};

/* Slots in a row. The slots before and after them are on the ranks before and after this one. */
struct rungs {
    struct rung *items;
    size_t count;
    struct state *incoming[2]; /* from those two ranks */
};

/* Each rung gets room for its state. Call rungs_free whether or not this succeeds. */
enum status rungs_create(struct rungs *rungs, size_t count, const struct model *model,
                         struct error *error);
void rungs_free(struct rungs *rungs);

/* The Metropolis ratio for neighbours with these betas and tempered terms to exchange states. */
double swap_ratio(double cold_beta, double cold_term, double hot_beta, double hot_term);

/* A transition on every rung. Then rungs 0 and 1, 2 and 3 ... may swap in an even
 * scan, and 1 and 2, 3 and 4 ... in an odd one. */
void rungs_scan(struct rungs *rungs, struct sampler *sampler, struct cluster *cluster, size_t scan);

#endif
