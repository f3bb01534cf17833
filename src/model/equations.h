/* Tests the equations of a model's implicit blocks, at points that the model or chance suggests. */
#ifndef MODEL_EQUATIONS_H
#define MODEL_EQUATIONS_H

#include "model/model.h"

/* Refuses a Jacobian that disagrees with finite differences, naming the entry, and equations whose
 * Jacobian lacks full rank wherever they were tried. */
enum status equations_test(const struct model *model, struct error *error);

/* The same test of the Jacobians at one point. */
enum status equations_test_at(const struct space *space, const double *q, struct error *error);

#endif
