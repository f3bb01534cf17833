/* The tables of `mmhmc export`, as CSV on standard output. */
#ifndef CLI_EXPORT_TABLES_H
#define CLI_EXPORT_TABLES_H

#include "analysis/chains/variables.h"
#include "analysis/pool.h"

struct export_options {
    struct variable_request variables;
    size_t thin, top;
};

enum status export_draws(const struct pool *pool, const struct export_options *options,
                         struct error *error);
enum status export_pairs(const struct pool *pool, const struct export_options *options,
                         struct error *error);
enum status export_predictions(const struct pool *pool, const struct export_options *options,
                               struct error *error);
enum status export_positions(const struct pool *pool, const struct export_options *options,
                             struct error *error);

#endif
