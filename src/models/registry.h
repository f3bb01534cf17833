/* The list of the models that model.name can name. */
#ifndef MODELS_REGISTRY_H
#define MODELS_REGISTRY_H

#include "model/model.h"

/* Builds the model that model.name names. Call model_free whether or not it succeeds. */
enum status model_create(struct model *model, struct config *config, struct error *error);

/* NULL past the last. */
const struct model_type *model_type_at(size_t index);
/* The models' own commands, end to end; NULL past the last. */
const struct command *model_command(size_t index);
/* An empty one for a model that adds nothing, or is not in the list. */
const struct model_analysis *model_analysis_of(const char *name);

#endif
