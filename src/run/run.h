/* Samples from a config into an output file, in a way that survives being killed. To validate a
 * config and size its output without sampling, see plan.h. */
#ifndef RUN_RUN_H
#define RUN_RUN_H

#include "cluster/cluster.h"
#include "run/plan.h"

enum run_mode {
    RUN_NEW,    /* refuses an output that exists */
    RUN_RESUME, /* starts, continues or extends the run, or does nothing if it is finished */
    RUN_FORCE,  /* starts afresh, in place of what is there */
};

struct run_progress {
    size_t done, warmup, total; /* in scans, warm-up included; SIZE_MAX if not yet known */
    bool may_go_on;             /* beyond the total, which is then only that of the next review */
    const char *activity;       /* what warm-up is doing, or what the draws lack; perhaps empty */
};

struct run_request {
    struct config *config;
    const struct model_type *type; /* NULL for the model that model.name names */
    const char *output;
    enum run_mode mode;

    /* Each of these may be NULL. `should_stop` is asked many times a second on every rank, and one
     * yes stops them all. The others are called on rank 0 alone. */
    void *context;
    bool (*should_stop)(void *context);
    void (*on_note)(void *context, const char *lines); /* each with its newline */
    void (*on_warning)(void *context, const char *lines);
    void (*on_progress)(void *context, struct run_progress progress);
};

struct run_outcome {
    bool was_finished; /* there was nothing to do */
    /* This rank failed and the others cannot know. Show the message, then call cluster_abort. */
    bool failed_alone;
};

/* Collective, and all ranks get the same status and message unless one `failed_alone`. Returns
 * STATUS_STOPPED once a run that was asked to stop has been saved. */
enum status run_execute(const struct run_request *request, struct cluster *cluster,
                        struct run_outcome *outcome, struct error *error);

#endif
