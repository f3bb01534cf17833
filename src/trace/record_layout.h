/* How draws are laid out before they reach HDF5. A draw is a record for each of a journal's rungs.
 * A record is the statistics, the small variables, the large ones and the rare ones, as far as it
 * keeps them. A thinned draw keeps all at every rung. Otherwise only rung 0 has more than the small
 * ones, and it has the rare ones at a stride of their own. All are doubles. */
#ifndef TRACE_RECORD_LAYOUT_H
#define TRACE_RECORD_LAYOUT_H

#include "model/model.h"

/* Whether a variable of this many numbers is a large one. */
static inline bool is_large_size(size_t size)
{
    return size > 32;
}

/* No diagnostic reads such a variable, so the verdict does not depend on how often it is kept. */
static inline bool may_be_rare(const struct variable *variable)
{
    return variable->is_unidentified && is_large_size(variable_size(variable));
}

/* Where the output has the rare variables of rung 0, in place of /posterior. */
#define THINNED_GROUP "posterior_thinned"

/* Strides between the draws that are kept. The first is a multiple of the second. */
struct thinning {
    size_t tempered; /* of the large and the rare variables in /tempered */
    size_t rare;     /* if it is 1, no variable is rare */
};

/* Part of the checkpoint's format: the order is fixed. */
enum statistic {
    STATISTIC_TEMPERED_TERM,
    STATISTIC_POTENTIAL,
    STATISTIC_REPLICA,
    STATISTIC_ACCEPTANCE,
    STATISTIC_STEPS,
    STATISTIC_DIVERGING,
    STATISTIC_FAILURE,
    STATISTIC_SWAP_PROBABILITY,
    STATISTIC_SWAPPED,
    STATISTIC_ENERGY,
    STATISTIC_STEP_SIZE,
    STATISTIC_MODE, /* since format 2 */
    STATISTIC_COUNT,
};

struct stored_variable {
    char *name;
    size_t size;
    bool is_rare;
};

struct record_layout {
    size_t ladders, rungs;
    struct thinning thinning;
    size_t
        statistics; /* how many a record has: a run keeps those of the format of its first draw */
    struct stored_variable *variables;
    size_t variable_count;
    size_t small_size, large_size, rare_size; /* the totals over the variables of each kind */
};

/* Call record_layout_free whether or not this succeeds. */
enum status record_layout_create(struct record_layout *layout, const struct model *model,
                                 size_t ladders, size_t rungs, struct thinning thinning,
                                 struct error *error);
void record_layout_free(struct record_layout *layout);

/* Sets the totals from the variables. */
void record_layout_measure(struct record_layout *layout);

/* How many of the first `draws` draws a stride keeps. */
static inline size_t kept_count(size_t draws, size_t stride)
{
    return (draws + stride - 1) / stride;
}

/* The length of one record. */
size_t record_layout_length(const struct record_layout *layout, size_t draw, size_t rung);

/* The length of the records of the slots before `slot`, over `count` draws from `first`. */
size_t record_layout_span(const struct record_layout *layout, size_t first, size_t count,
                          size_t slot);

/* How many draws of so many ladders take about `bytes`; at least one. */
size_t record_layout_batch(const struct record_layout *layout, size_t ladders, size_t bytes);

/* Where a variable begins within a record. */
size_t record_layout_variable_offset(const struct record_layout *layout, size_t variable);

/* Copies the variables that a record keeps from `values`, which has them all. Returns its end. */
double *record_layout_pack(const struct record_layout *layout, size_t draw, size_t slot,
                           const double *values, double *record);

#endif
