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
    const char *named_by;              /* ends the sentence "a mode is named by" */
    const char *name_key, *number_key; /* in JSON */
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

struct model_analysis {
    const struct mode_labels *modes;
    const struct export_table *tables;
    size_t table_count;
    /* A note on what a fitted reference may fail to cover. */
    const char *reach_of_reference;
    /* Whether files that differ in this key of the model section still sample one posterior. The
     * data's checksum stands for the keys that only say how to read them. */
    bool (*is_neutral_key)(const char *key);
};

#endif
