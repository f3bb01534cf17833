/* When a run has enough draws: at a given number, or under `draws: auto` once a review of its
 * output is content. A review says at how many draws the next one is due, and depends on the draws
 * alone. */
#ifndef RUN_STOPPING_RULE_H
#define RUN_STOPPING_RULE_H

#include "input/config/config.h"

struct stopping_rule {
    bool is_automatic;
    size_t draws; /* if it is automatic, only a likely number, for estimates of size */
    size_t max_draws;
    double ess, evidence_error; /* the targets */
};

enum status stopping_rule_read(struct stopping_rule *rule, struct config *config,
                               struct text *notes, struct error *error);
/* Whether it is one of those that stopping_rule_read asks for, which change no draw. */
bool stopping_rule_has_key(const char *key);

/* The draws to aim for, where no review has said, in a run that has so many already. */
size_t stopping_rule_first_goal(const struct stopping_rule *rule, size_t draws);

enum ruling_kind {
    RULING_GO_ON,
    RULING_MET,
    RULING_AT_LIMIT,  /* run.max_draws */
    RULING_INCURABLE, /* it has a fault that more draws will not cure */
};

struct ruling {
    enum ruling_kind kind;
    size_t goal;       /* the draws of the next review, or else those that it has */
    char awaited[120]; /* what it lacks, such as "ESS 210 of 400, round trips" */
};

/* Reviews the output at `path` as `mmhmc summary` would. Messages call it `name`. */
enum status stopping_rule_review(const struct stopping_rule *rule, const char *path,
                                 const char *name, struct ruling *ruling, struct error *error);

#endif
