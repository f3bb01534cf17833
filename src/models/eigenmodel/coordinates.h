/* The map from a state to the parameters of a model that is not the plain one. It is exact whatever
 * its constants are. They come from a rough normal approximation of the likelihood, so that the
 * posterior of a state is nearly round for any units of the covariates and any spread s of the node
 * effects a.
 *
 * - s is a softplus of its coordinate: logarithmic only where the data cannot tell it from zero.
 * - a_i = s y_i / sqrt(1 + h_i s^2), where h_i is the information on a_i. So a node is non-centred
 *   while the prior dominates it, and centred once its data do.
 * - The intercept and a covariate such as sum(age) can mimic some patterns of a. The data say less
 *   about those, so y is the nodes' coordinates, stretched along them by a factor that grows with
 * s.
 * - The coordinates of the intercept and the coefficients are R (c, beta) + G a. The triangle R
 *   whitens them, and G adds what of a they can mimic.
 * - A gap between thresholds is the exponential of its scaled coordinate. */
#ifndef MODELS_EIGENMODEL_COORDINATES_H
#define MODELS_EIGENMODEL_COORDINATES_H

#include "models/eigenmodel/whitening.h"

struct coordinates {
    struct state_layout at;
    struct whitening constants;
    struct coordinates_work *work;
};

/* Call coordinates_free whether or not this succeeds. */
enum status coordinates_create(struct coordinates *coordinates, const struct design *design,
                               const struct prior *prior, struct error *error);
void coordinates_free(struct coordinates *coordinates);

/* The parameters of q, which are q itself in the plain model. They are valid until the next call of
 * this or of coordinates_invert, and the two functions that follow are about them. */
const double *coordinates_map(const struct coordinates *coordinates, const double *q);
/* The same, for callers that do not read U, which it may leave out. */
const double *coordinates_map_flat(const struct coordinates *coordinates, const double *q);
/* Adds its gradient by the parameters to `gradient`, which may be NULL. */
double coordinates_log_jacobian(const struct coordinates *coordinates, double *gradient);
/* Turns a gradient by the parameters into one by the state. */
void coordinates_pull_back(const struct coordinates *coordinates, double *gradient);

/* Turns parameters into their state. */
void coordinates_invert(const struct coordinates *coordinates, double *values);

#endif
