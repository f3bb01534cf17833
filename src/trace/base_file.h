/* The base file is an output with no draws yet: the model, its data and all that warm-up chose.
 * Assembly adds the draws to a copy, and so needs neither the config, the data nor a plug-in. */
#ifndef TRACE_BASE_FILE_H
#define TRACE_BASE_FILE_H

#include "tempering/ensemble.h"
#include "trace/record_layout.h"

/* What it is written from. */
struct base_file {
    const struct model *model;
    const struct ensemble_settings *settings;
    const struct ensemble *ensemble; /* its warm-up is over */
    const struct record_layout *layout;
    size_t expected_draws;
};

/* Refuses a model whose names the file could not hold, so that it is known before warm-up. */
enum status base_file_check_names(const struct model *model, struct error *error);

/* A failure's message is the cause alone. */
enum status base_file_write(const struct base_file *base, const char *path, struct error *error);

#endif
