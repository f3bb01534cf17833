/* All that a config asks for, validated: the model, the sampler and what to save. */
#ifndef RUN_PLAN_H
#define RUN_PLAN_H

#include "model/model.h"
#include "run/stopping_rule.h"
#include "run/thinning.h"
#include "tempering/settings.h"

struct plan {
    struct model model;
    struct ensemble_settings settings;
    struct stopping_rule rule;
    struct thinning thinning;
    double checkpoint_seconds;
    struct text notes; /* lines for the user about the settings */
    struct text warnings;
    int former_blas_threads; /* to put back, or 0 */
};

/* Reads every key, and refuses unknown ones. `type` stands for model.name unless it is NULL, and
 * `ranks` resolves `temperatures: ranks`. `saved` is the layout of a run to resume, or NULL. While
 * the plan lives BLAS has one thread, unless the environment says otherwise. Call plan_free whether
 * or not this succeeds. */
enum status plan_create(struct plan *plan, struct config *config, const struct model_type *type,
                        size_t ranks, const struct record_layout *saved, struct error *error);
void plan_free(struct plan *plan);

/* Estimates in bytes, for the number of rungs that warm-up begins with. */
struct footprint {
    double output; /* the finished file */
    double disk;   /* the most that is on disk at once, while that file is assembled */
    double memory; /* of the busiest rank, apart from the model's data and the libraries */
    double
        search; /* the most memory that the search adds on rank 0, with the copy in a checkpoint */
};

struct footprint plan_footprint(const struct plan *plan, size_t ranks);

/* Such as "12 MB". */
struct size_words {
    char text[32];
};
struct size_words size_in_words(double bytes);

/* Appends lines on the model, its data, the ladder and the footprint, and then the notes.
 * `warnings` may be the same text. */
void plan_describe(const struct plan *plan, size_t ranks, struct text *text, struct text *warnings);

/* The ranks beyond the rungs of all the ladders. None while warm-up may still add rungs. */
size_t plan_idle_ranks(const struct plan *plan, size_t ranks);
void plan_warn_of_idle_ranks(const struct plan *plan, size_t ranks, struct text *warnings);

#endif
