/* The sampler's calls into a user's model. */
#ifndef MODELS_PLUGIN_CALLBACKS_H
#define MODELS_PLUGIN_CALLBACKS_H

#include "models/plugin/host.h"

/* Gives the model a type of its own, with the functions that its descriptor has. */
void host_choose_functions(struct model *model, struct host *host);

#endif
