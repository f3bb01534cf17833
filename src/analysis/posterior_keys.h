#ifndef ANALYSIS_POSTERIOR_KEYS_H
#define ANALYSIS_POSTERIOR_KEYS_H

#include "analysis/model_analysis.h"

/* Appends "KEY: VALUE\n" for each key of the file's model that shapes the posterior. The keys that
 * only say where the data was are left out, since the checksum stands for them. */
enum status posterior_keys_describe(const struct trace_file *file,
                                    const struct model_analysis *analysis, struct text *settings,
                                    struct error *error);

#endif
