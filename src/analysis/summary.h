/* Everything that `mmhmc summary` says about one posterior. What is undefined, or cannot be
 * trusted, is NaN. */
#ifndef ANALYSIS_SUMMARY_H
#define ANALYSIS_SUMMARY_H

#include "analysis/chains/estimates.h"
#include "analysis/chains/transitions.h"
#include "analysis/ladder/evidence.h"
#include "analysis/ladder/found_modes.h"
#include "analysis/ladder/statistics.h"
#include "analysis/modes.h"
#include "analysis/verdict/findings.h"

/* With less travel than this, one unusual replica or what is left of the start can decide the
 * modes' weights, and the standard errors cannot show it. Crossings are needed in each direction.
 */
enum {
    LEAST_ROUND_TRIPS = 3,
    LEAST_CROSSINGS = 10,
    LEAST_CROSSINGS_OF_A_LADDER = 2,
    LEAST_TRIPS_OF_A_MODE = 5,
    LEAST_EFFECTIVE_STAYS = 3,
};

struct summary {
    const struct pool *pool;
    size_t rung;
    bool has_chosen_variables;
    double seconds; /* of sampling, over all files */
    struct estimates estimates;
    struct transition_tally transitions;

    struct ladder_statistics *ladders; /* one for each chain */
    size_t tempered_count;             /* of those with more than one rung */
    size_t arrivals, returns, round_trips;
    double effective_stays; /* of replicas at rung 0: how many of equal length they are worth */
    double barrier;         /* the mean of the ladders' */
    bool circulates;        /* the tempered ladders' replicas travelled enough */
    bool weighs_modes;      /* and every hot end forgets its past, and no check found a fault */

    struct found_modes *searches; /* one for each file */
    size_t search_count;
    bool lacks_modes; /* a hot end is made from a list that is known to be incomplete */

    struct evidence evidence;
    struct text evidence_obstacle; /* why it is NaN */
    struct modes modes;            /* none unless the model labels them */
    struct findings findings;      /* always about rung 0 and all identified variables */
    struct fit fit;                /* empty until the caller has the model check it */
};

/* The pool must outlive the summary. Call the destructor whether or not this succeeds. */
enum status summary_create(struct summary *summary, const struct pool *pool,
                           const struct variable_request *request, struct error *error);
void summary_free(struct summary *summary);

double summary_mode_probability(const struct summary *summary, const struct mode *mode);
double summary_mode_error(const struct summary *summary, const struct mode *mode);
/* The same for a mode of one of the searches; one past the last is what lies in none. */
double summary_found_probability(const struct summary *summary, const struct found_modes *found,
                                 size_t mode);
double summary_found_error(const struct summary *summary, const struct found_modes *found,
                           size_t mode);
/* Whether the model says so, or a search found more than one mode that could matter. */
bool summary_is_multimodal(const struct summary *summary);
/* Whether a file's ladders end at beta = 0 in a chain, and not in exact draws. */
bool summary_has_hot_chain(const struct summary *summary, const struct trace_file *file);
/* False if a finding says that the estimates may be wrong. */
bool summary_converged(const struct summary *summary);
/* A sentence or two. */
const char *summary_verdict(const struct summary *summary);

/* Appends a line "warning: ..." for each doubt about the run in a file, in memory that does not
 * grow with its draws. */
enum status summary_warnings(const char *path, model_analysis_finder *find, struct text *lines,
                             struct error *error);

#endif
