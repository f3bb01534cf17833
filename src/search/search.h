/* The search for modes, which comes before a ladder's warm-up.
 *
 * Many short chains, each with an L of its own, run from starts of many kinds until they settle,
 * and are sorted into modes by where they lie. Each mode that may matter is then sampled by all of
 * them, gets a part, and is weighed. The chains are spread over the ranks, and meet only between
 * legs. What they find does not depend on the number of ranks. */
#ifndef SEARCH_SEARCH_H
#define SEARCH_SEARCH_H

#include "search/ledger.h"

struct search {
    struct ledger ledger;
    struct cluster *cluster;
    struct sampler_settings settings;
    struct sampler sampler;
    size_t *first; /* each rank's first searcher */
    struct chain *chains;
    size_t chain_count;
    struct mixture reference; /* of the stage */
};

/* The search must not be moved in memory. It is finished, with nothing found, until it is begun or
 * loaded. Call search_free whether or not this succeeds. */
enum status search_create(struct search *search, const struct search_plan *plan,
                          struct cluster *cluster, struct error *error);
void search_free(struct search *search);

/* These three are collective. */
enum status search_begin(struct search *search, struct error *error);
/* One transition of every searcher. A failure may be this rank's alone. */
enum status search_sweep(struct search *search, struct error *error);
/* Goes on from `count` states, and fits anew the modes for which `failed` is set. */
enum status search_reopen(struct search *search, const bool *failed, const double *states,
                          size_t count, struct error *error);

static inline bool search_is_running(const struct search *search)
{
    return search->ledger.head.stage != STAGE_DONE;
}

/* Both are collective. Only rank 0 saves and loads the chains. */
enum status search_save(struct search *search, bool is_warm, struct archive *saved,
                        struct error *error);
enum status search_load(struct search *search, bool is_warm, const struct archive *saved,
                        struct error *error);

/* A few words on what it is doing. */
void search_describe(const struct search *search, char *words, size_t size);

#endif
