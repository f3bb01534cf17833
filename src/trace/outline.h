/* An output file with no draws yet: the model, its data and all that warm-up chose. Assembly adds
 * the draws to a copy, and so needs neither the config, the data nor a plug-in. */
#ifndef TRACE_OUTLINE_H
#define TRACE_OUTLINE_H

#include "tempering/ensemble.h"
#include "trace/layout.h"

struct outline {
    const struct model *model;
    const struct ensemble_settings *settings;
    const struct ensemble *ensemble; /* its warm-up is over */
    const struct layout *layout;
    size_t expected_draws;
};

/* Refuses a model whose names the file could not hold, so that it is known before warm-up. */
enum status outline_check_names(const struct model *model, struct error *error);

/* A failure's message is the cause alone. */
enum status outline_write(const struct outline *outline, const char *path, struct error *error);

#endif
