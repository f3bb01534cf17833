/* Users' models: a struct mmhmc_model behind the interface of the built-in ones. */
#ifndef MODELS_PLUGIN_PLUGIN_H
#define MODELS_PLUGIN_PLUGIN_H

#include "mmhmc/model.h"
#include "model/model.h"

/* Loads the descriptor from the shared object that model.library names. */
extern const struct model_type plugin_type;

/* For a descriptor that is linked in. Pass `&linked.type` to model_create_as. */
struct linked_type {
    struct model_type type;
    const struct mmhmc_model *descriptor;
    void *data;
};

struct linked_type plugin_link(const struct mmhmc_model *descriptor, void *data);

#endif
