/* What a model adds to the analysis of its output files. Every part is optional. */
#ifndef ANALYSIS_MODEL_ANALYSIS_H
#define ANALYSIS_MODEL_ANALYSIS_H

#include "analysis/chains/variables.h"
#include "analysis/pool.h"

/* Sorts draws into modes by one vector variable, of `width` elements. */
struct mode_labels {
    const char *variable;
    size_t (*count)(size_t width);
    size_t (*classify)(const double *values, size_t width); /* below the count */
    void (*append_name)(size_t mode, size_t width, struct text *text);
    const char *named_by;              /* ends the sentence "a draw's signature is" */
    const char *name_key, *number_key; /* in JSON; the first is also a heading */
};

struct export_options {
    struct variable_request variables;
    size_t thin, top;
};

/* A table of `mmhmc export`, which it prints as CSV on standard output. */
struct export_table {
    const char *name, *about;
    enum status (*print)(const struct pool *pool, const struct export_options *options,
                         struct error *error);
    bool takes_top;
};

/* A statistic of the data, and its quantiles over data sets drawn from the posterior predictive. */
struct fit_check {
    char name[48];
    double observed, q5, median, q95;
    double above; /* the share of those that exceed the observed value, with equal ones as halves */
};

enum {
    MOST_FIT_CHECKS = 32
};

struct fit {
    struct fit_check items[MOST_FIT_CHECKS];
    size_t count, replicates;
};

/* A model that has scores for `mmhmc cross-validate` reads `fold`, `folds` and `seed` in this
 * section, and leaves that fold of its data out of the likelihood. Folds count from 1. */
#define HOLDOUT_KEY "model.holdout"
enum {
    DEFAULT_FOLDS = 5,
    DEFAULT_FOLD_PAIRS = 1000000,
    MOST_FOLDS = 100,
    MOST_SCORES = 8,
};

struct score_column {
    const char *name, *format; /* the second takes one double */
};

struct holdout_scores {
    const struct score_column *columns;
    size_t count;
    enum status (*score)(const struct pool *pool, double *scores, struct error *error);
    const char *key; /* explains the columns */
};

struct summary;

struct model_analysis {
    const struct mode_labels *modes;
    const struct export_table *tables;
    size_t table_count;
    /* A note on what a fitted reference may fail to cover. */
    const char *reach_of_reference;
    /* Adds findings of its own, once the estimates of rung 0 are there. */
    void (*review)(struct summary *summary);
    /* An identified variable so long that the summary's text shows it only when asked. */
    const char *folded_variable;
    enum status (*check_fit)(struct fit *fit, const struct pool *pool, struct error *error);
    const char *fit_key; /* explains its statistics */
    const struct holdout_scores *scores;
    /* Whether this key of the model section, with this value, leaves the posterior as it is. The
     * data's checksum stands for the keys that only say how to read them. */
    bool (*is_neutral_key)(const char *key, const char *value);
    /* A key that, in a file that has it, stands for all the others. */
    const char *defining_key;
    /* Adds lines like a pool's settings for the data that are `is_given`, and adds those data to
     * the checksum. */
    enum status (*describe_given)(const struct trace_file *file, struct text *settings,
                                  uint64_t *checksum, struct error *error);
};

#endif
