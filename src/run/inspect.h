/* What `mmhmc check` tests beyond a valid config: that the model is the one its author meant. */
#ifndef RUN_INSPECT_H
#define RUN_INSPECT_H

#include "run/plan.h"

/* Processor time for the gradients, after which the remaining coordinates and points are left
 * untested. */
#define INSPECT_SECONDS 6.0

/* Tests Jacobians and gradients where chains would start and at random points, and appends what
 * passed to `report`. A wrong derivative is bad input, and the message names its coordinate. */
enum status inspect_model(const struct plan *plan, double seconds, struct text *report,
                          struct error *error);

#endif
