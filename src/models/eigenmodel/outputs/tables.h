/* The eigenmodel's tables for `mmhmc export`. */
#ifndef MODELS_EIGENMODEL_OUTPUTS_TABLES_H
#define MODELS_EIGENMODEL_OUTPUTS_TABLES_H

#include "analysis/model_analysis.h"

enum status export_pairs(const struct pool *pool, const struct export_options *options,
                         struct error *error);
enum status export_predictions(const struct pool *pool, const struct export_options *options,
                               struct error *error);
enum status export_positions(const struct pool *pool, const struct export_options *options,
                             struct error *error);
enum status export_edges(const struct pool *pool, const struct export_options *options,
                         struct error *error);
enum status export_degrees(const struct pool *pool, const struct export_options *options,
                           struct error *error);
enum status export_fit(const struct pool *pool, const struct export_options *options,
                       struct error *error);

#endif
