/* The state of a user's model while its `create` runs. */
#ifndef MODELS_PLUGIN_SETUP_H
#define MODELS_PLUGIN_SETUP_H

#include "models/plugin/host.h"

/* The first error is kept, so a model that ignores one still fails with it. */
struct host_setup {
    struct mmhmc_setup calls; /* first, so that a pointer to it is a pointer to the whole */
    struct model *model;
    struct config *config;
    struct error *error;
    enum status status;
    bool has_declared_prior;
};

static inline struct host_setup *host_setup_of(struct mmhmc_setup *calls)
{
    return (struct host_setup *)calls;
}

/* Keeps a call's outcome if it is the first failure, and returns what the model should see. */
static inline int host_record(struct host_setup *setup, enum status status,
                              const struct error *error)
{
    if (status != STATUS_OK && setup->status == STATUS_OK) {
        setup->status = status;
        *setup->error = *error;
    }
    return (int)status;
}

#endif
