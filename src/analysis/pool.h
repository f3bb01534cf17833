/* Files of one model and one data set, whose ladders count as chains of one run. */
#ifndef ANALYSIS_POOL_H
#define ANALYSIS_POOL_H

#include "base/text.h"
#include "trace/reader.h"

struct model_analysis;

/* Finds what the model of this name adds to the analysis. It never returns NULL. */
typedef const struct model_analysis *model_analysis_finder(const char *name);

struct pooled_chain {
    const struct trace_file *file;
    size_t index; /* in that file */
};

struct pool {
    const struct trace_file *first; /* speaks for all on the model and its data */
    const struct model_analysis *analysis;
    struct pooled_chain *chains;
    size_t chain_count;
    size_t draws;            /* of the shortest chain */
    struct text settings;    /* a line for each key of the model that shapes its posterior */
    uint64_t given_checksum; /* of the covariates, or other data that the model is conditional on */
};

/* Files sorted by the posterior that they sample. */
struct pools {
    struct pool *items;
    size_t count;
};

/* Refuses files of one model on different data, and chains that repeat each other. The files must
 * outlive the pools. Call the destructor whether or not this succeeds. */
enum status pools_create(struct pools *pools, const struct trace_file *files, size_t count,
                         model_analysis_finder *find, struct error *error);
void pools_free(struct pools *pools);

#endif
