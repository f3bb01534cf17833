/* The names and labels that a user's model gives to the axes of its outputs and data. */
#ifndef MODELS_PLUGIN_AXES_H
#define MODELS_PLUGIN_AXES_H

#include "models/plugin/host.h"

enum status axes_name(struct host *host, const char *array, size_t axis, const char *name,
                      const char *const *labels, struct error *error);
/* Refuses axes of one name that disagree, and an axis with the name of an array. */
enum status axes_validate(const struct host *host, struct error *error);

#endif
