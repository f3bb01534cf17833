/* The list of the models that model.name can name. */
#ifndef MODELS_REGISTRY_H
#define MODELS_REGISTRY_H

#include "model/model.h"

/* Builds the model that model.name names. Call model_free whether or not it succeeds. */
enum status model_create(struct model *model, struct config *config, struct error *error);

#endif
