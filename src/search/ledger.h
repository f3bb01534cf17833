/* All that the search knows between two sweeps. Like a ladder's table it is rows of doubles, which
 * a checkpoint saves by name. Rank 0 holds it whole. The chains' draws are most of it, so the other
 * ranks have only their own searchers, and the modes without their draws. */
#ifndef SEARCH_LEDGER_H
#define SEARCH_LEDGER_H

#include "base/columns.h"
#include "cluster/cluster.h"
#include "model/mixture.h"
#include "sampler/chain.h"
#include "sampler/start.h"

enum {
    KEPT_DRAWS = 16, /* by a searcher in a leg, and of each mode */
    MOST_MODES = 48,
    MOST_STARTS = 256,
};

enum search_purpose {
    SEARCH_NOTHING,
    SEARCH_COUNT, /* only whether chains from different starts end apart */
    SEARCH_WEIGH, /* also a part and a mass for each mode */
};

struct search_plan {
    const struct model *model;
    const struct sampler_settings *sampler;
    const struct start *start;
    uint64_t seed;
    enum search_purpose purpose;
    bool checks_hot_end; /* first counts the modes of the prior, for a hot end that is a chain */
    bool compares_paths; /* also measures the barrier of the path `reference` */
    bool needs_parts;    /* however many modes there are */
    bool is_brief;
    size_t searchers, least_starts, most_starts;
};

/* The numbers of these three enums are part of the checkpoint's format. */
enum search_stage {
    STAGE_DONE = 0,
    STAGE_FIND = 1,    /* each searcher runs from a start of its own until it settles */
    STAGE_CONFIRM = 2, /* one searcher runs on for much longer in each mode */
    STAGE_FIT = 3,     /* all draw from one mode */
    STAGE_WEIGH = 4,   /* each takes a beta between that mode and its part */
    STAGE_COMPARE = 5, /* the same, between all modes and the reference */
};

enum start_origin {
    ORIGIN_OWN = 0, /* the model's, or the user's */
    ORIGIN_PRIOR = 1,
    ORIGIN_RANDOM = 2,
    ORIGIN_VARIED = 3, /* from a mode already found */
    ORIGIN_LADDER = 4, /* a state that the ladder reached in warm-up */
};

enum mode_progress {
    MODE_FOUND = 0,
    MODE_FITTED = 1,
    MODE_WEIGHED = 2,
};

struct ledger_head {
    double stage, is_at_hot_end;
    double sweeps, leg_sweeps; /* in all, and in this leg */
    double launched, goal;     /* starts */
    double mode_count, subject, fits, shoulders;
    double hot_modes; /* 0 unless the hot end was checked */
    double is_saturated, has_parts;
    double reference_barrier; /* 0 unless it was measured */
};

struct start_entry {
    double origin, angle, potential;
    double stray_tries; /* how often its end has been made part of a shoulder */
    double mode;        /* -1 if it has not finished, or its mode was not kept */
};

/* What a chain leaves of one leg. */
struct sample {
    double *values; /* the potential at each draw; V in the stages that take a beta */
    struct tuning *tuning;
    double *draws; /* a mode's are NULL unless the ledger is whole */
};

struct searcher_head {
    double is_active, start, legs, beta, kinetic_energy;
    double last_potential; /* the mean over the second half of the leg before */
};

struct searcher {
    struct searcher_head *head;
    struct sample sample;
    double *q;
};

struct mode_head {
    double found, first_start, potential;
    double score; /* a rough log mass, from one chain's draws */
    double progress, refits;
    double is_shoulder; /* see overlaps.h */
    /* Of draws of the mode that the part was not fitted to: V, and the part's log density. */
    double cold_term, cold_spread, usual_density, density_spread;
    double log_mass, mass_variance, weighings, barrier;
    double share, greatest_share; /* of the mass of all: the estimate, and a bound */
    double weight;                /* in the hot end; 0 if it has no part there */
    double held; /* a ladder's scans at rung 0 since it was planted there; NaN if it was not */
};

struct found_mode {
    struct mode_head *head;
    struct sample sample;
    double *statistics; /* the means of the reference's */
    double *means;      /* of the model's variables */
    double *part;
};

struct ledger {
    struct search_plan plan;
    const struct mode_family *family;         /* NULL unless modes are weighed, and there is one */
    const struct reference_family *reference; /* the same */
    size_t tuning_length, statistics_size, part_size;
    bool is_whole;
    size_t first_searcher; /* of those that it holds */

    struct ledger_head head;
    struct start_entry starts[MOST_STARTS];
    double *searchers, *modes;
    double *ends; /* the last state of each start */
    double *reference_parameters;
    double *broad_part; /* of form 0, for what the modes' own parts leave out */
    double *work;       /* a mixture's */
};

/* Of a whole ledger, with as many modes and starts as there can be, but without their parts. */
double ledger_greatest_bytes(const struct search_plan *plan);

/* For the rank that runs the searchers from `first` up to `end`. Call ledger_free whether or not
 * this succeeds. */
enum status ledger_create(struct ledger *ledger, const struct search_plan *plan, size_t first,
                          size_t end, struct error *error);
void ledger_free(struct ledger *ledger);

static inline size_t ledger_mode_count(const struct ledger *ledger)
{
    return (size_t)ledger->head.mode_count;
}

double *ledger_end(const struct ledger *ledger, size_t start);
struct searcher ledger_searcher(const struct ledger *ledger, size_t index);
/* Valid until the number of modes changes. */
struct found_mode ledger_mode(const struct ledger *ledger, size_t index);
struct rows ledger_mode_rows(const struct ledger *ledger);
/* New modes are all zeros. */
enum status ledger_set_mode_count(struct ledger *ledger, size_t count, struct error *error);
/* The starts follow their modes. */
void ledger_swap_modes(struct ledger *ledger, size_t a, size_t b);
void ledger_copy_sample(const struct ledger *ledger, struct sample from, struct sample to);

/* Collective. Rank r has kept the searchers from first[r] up to first[r + 1] current. */
void ledger_collect_searchers(struct ledger *ledger, struct cluster *cluster, const size_t *first);
/* Collective. Rank 0's ledger replaces the others. */
enum status ledger_broadcast(struct ledger *ledger, struct cluster *cluster, const size_t *first,
                             struct error *error);

/* Once warm-up is over the search cannot go on, so its chains are left out. */
enum status ledger_save(const struct ledger *ledger, bool is_warm, struct archive *saved,
                        struct error *error);
bool ledger_is_saved(const struct archive *saved);
/* Whether only a whole ledger saves and loads the array of this name. */
bool ledger_array_is_of_chains(const char *name);
enum status ledger_load(struct ledger *ledger, bool is_warm, const struct archive *saved,
                        struct error *error);

#endif
