/* What the files of this folder share: one user's model, and the state of its creation. */
#ifndef MODELS_PLUGIN_HOST_H
#define MODELS_PLUGIN_HOST_H

#include "models/plugin/plugin.h"

/* Leaves room for "_dim_0" in the name of an axis. */
#define HOST_NAME_LIMIT 48

/* A variable's names, and for data its values. Nodes never move, so others can point into them. */
struct host_array {
    struct host_array *next;
    struct variable variable;
    char name[HOST_NAME_LIMIT + 1], axis_names[2][HOST_NAME_LIMIT + 7];
    double *values;
};

struct host_block {
    struct host_block *next;
    struct mmhmc_block declared;
    const struct host *host;
    size_t index; /* in the model's space */
};

struct host {
    struct model_type type; /* lacks the optional functions that the descriptor lacks */
    const struct mmhmc_model *descriptor;
    void *library, *data;
    bool was_created, saves_blocks;
    struct host_block *blocks;
    struct host_array *outputs, *inputs;
    struct variable *variables;
    struct observed *observed;
};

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
int host_record(struct host_setup *setup, enum status status, const struct error *error);

void host_offer_keys(struct mmhmc_setup *calls);
void host_offer_declarations(struct mmhmc_setup *calls);

/* Adds a node to the end of a list, refusing a name that is taken or that a file cannot hold. */
enum status host_add_array(struct host_array **list, const struct mmhmc_output *shape,
                           struct host_array **added, struct error *error);
/* After the model's `create`: fills in the variables, the data and the kind of prior. */
enum status host_finish_declarations(struct host_setup *setup);

/* Builds the model from `host->descriptor` and `host->data`, where `host` is the model's data. */
enum status host_create(struct model *model, struct config *config, struct error *error);
void host_destroy(struct model *model);

#endif
