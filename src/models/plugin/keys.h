/* How a user's model reads its part of the config. */
#ifndef MODELS_PLUGIN_KEYS_H
#define MODELS_PLUGIN_KEYS_H

#include "mmhmc/model.h"

void host_offer_keys(struct mmhmc_setup *calls);

#endif
