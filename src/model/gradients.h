/* Tests a model's gradients against finite differences. */
#ifndef MODEL_GRADIENTS_H
#define MODEL_GRADIENTS_H

#include "model/model.h"

struct gradient_findings {
    size_t tested;         /* coordinates */
    double steering_error; /* of an approximate gradient, relative to the exact one's length */
};

/* Tests the prior and the likelihood at a point of the manifold, and refuses a wrong gradient,
 * naming the coordinate. An error that is normal to the manifold is harmless, and passes.
 *
 * Coordinates are taken in a random order, from each block in turn, until all are done or `seconds`
 * of processor time have gone. */
enum status gradients_test(const struct model *model, const double *q, struct random *random,
                           double seconds, struct gradient_findings *findings, struct error *error);

#endif
