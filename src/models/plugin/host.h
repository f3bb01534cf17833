/* What is kept of one user's model: its descriptor, and all that it read and declared. */
#ifndef MODELS_PLUGIN_HOST_H
#define MODELS_PLUGIN_HOST_H

#include "mmhmc/model.h"
#include "model/model.h"

/* Leaves room for "_dim_0" in the name of an axis. */
#define HOST_NAME_LIMIT 48

/* A variable's names, and for data its values. Nodes never move, so others can point into them. */
struct host_array {
    struct host_array *next;
    struct variable variable;
    char name[HOST_NAME_LIMIT + 1], axis_names[2][HOST_NAME_LIMIT + 7];
    const double *values;
    double *owned; /* the values, unless the model keeps them */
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

static inline bool host_is_conditioned(const struct host_block *block)
{
    return block->declared.manifold == MMHMC_IMPLICIT && block->declared.density == MMHMC_AMBIENT;
}

enum status host_validate_shape(const char *name, size_t rows, size_t columns, struct error *error);
/* Adds a node to the end of a list, refusing a name that is taken or that a file cannot hold. */
enum status host_add_array(struct host_array **list, const struct mmhmc_output *shape,
                           struct host_array **added, struct error *error);
void host_destroy(struct model *model);

#endif
