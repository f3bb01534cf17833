/* Models from a line of YAML, for tests. */
#ifndef TESTS_MODELS_H
#define TESTS_MODELS_H

#include "model/model.h"

/* `keys` is the inside of the `model` section, as in "name: torus, major_radius: 1". With a type,
 * there is no name. Unknown keys are refused. The model is freed if this fails. */
enum status model_from(struct model *model, const struct model_type *type, const char *keys);

/* Tests every coordinate of both gradients at a seeded random point. */
enum status model_test_gradients(const struct model *model);

#endif
