/* The modes that one file's search found, and what its ladders made of them. */
#ifndef ANALYSIS_LADDER_FOUND_MODES_H
#define ANALYSIS_LADDER_FOUND_MODES_H

#include "analysis/chains/batches.h"
#include "analysis/pool.h"
#include "search/ledger.h"
#include "trace/reader_search.h"

struct mode_traffic {
    struct combination share; /* of rung 0's draws */
    size_t round_trips;       /* by replicas that were in the mode while at rung 0 */
};

struct found_modes {
    const struct trace_file *file;
    struct trace_search search;
    bool is_followed; /* the draws are labelled by mode; else what follows is all zeros */
    size_t round_trips;
    struct mode_traffic modes[MOST_MODES + 1]; /* after the search's, the draws in none of them */
};

/* Call the destructor whether or not this succeeds. */
enum status found_modes_read(struct found_modes *found, const struct trace_file *file,
                             struct error *error);
void found_modes_free(struct found_modes *found);

/* How many times as long as usual a replica may hold rung 0 if it is in this mode, going by those
 * that warm-up planted there. At least 1, and infinite if none was. */
double found_modes_stay(const struct found_modes *found, size_t mode);
/* Whether the search and the ladder leave the mode a share that counts. */
bool found_modes_could_matter(const struct found_modes *found, size_t mode);
size_t found_modes_count_mattering(const struct found_modes *found);
/* Whether a tempered run's search ended without being saturated. */
bool found_modes_are_incomplete(const struct found_modes *found);
/* The standard error of a mode's share. */
double found_modes_error(const struct found_modes *found, size_t mode);
/* Of the log of the modes' total mass, if each were known only by its round trips. It is 0 unless
 * several matter. */
double found_modes_total_variance(const struct found_modes *found);

#endif
