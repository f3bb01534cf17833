/* Ranks models of the same data by their log evidence. */
#ifndef ANALYSIS_COMPARISON_H
#define ANALYSIS_COMPARISON_H

#include "analysis/summary.h"

/* The figures are NaN for a run that did not converge or has no evidence. */
struct contender {
    const struct summary *summary;
    struct text label; /* the settings that tell it from the others */
    struct evidence evidence;
    struct evidence difference; /* from the best: the log Bayes factor */
    double probability;         /* among those with an evidence, at equal prior odds */
};

struct comparison {
    struct contender *items; /* best first */
    size_t count;
    struct findings findings;
    struct text verdict;
};

/* Of two or more summaries, which must outlive it. Call the destructor whether or not this
 * succeeds. */
enum status comparison_create(struct comparison *comparison, const struct summary *summaries,
                              size_t count, struct error *error);
void comparison_free(struct comparison *comparison);

#endif
