/* How a user's model declares its blocks, its outputs and its kind of prior. */
#ifndef MODELS_PLUGIN_DECLARATIONS_H
#define MODELS_PLUGIN_DECLARATIONS_H

#include "models/plugin/setup.h"

void host_offer_declarations(struct mmhmc_setup *calls);
/* After the model's `create`: fills in the variables, the data and the kind of prior. */
enum status host_finish_declarations(struct host_setup *setup);

#endif
