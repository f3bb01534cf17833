#ifndef CLI_EXPORT_DRAWS_H
#define CLI_EXPORT_DRAWS_H

#include "analysis/model_analysis.h"

/* The table of `mmhmc export` that every model has. */
enum status export_draws(const struct pool *pool, const struct export_options *options,
                         struct error *error);

#endif
