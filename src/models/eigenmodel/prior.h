/* The prior, as a density of the parameters in the users' units. U is uniform. */
#ifndef MODELS_EIGENMODEL_PRIOR_H
#define MODELS_EIGENMODEL_PRIOR_H

#include "base/random.h"
#include "models/eigenmodel/state.h"

/* The variances of normal laws about zero. The node effects' spread is half-normal of scale 1, and
 * each gap between thresholds is exponential of mean 1. */
struct prior {
    double eigenvalue_variance, intercept_variance, coefficient_variance;
};

/* Less prior_log_constant. `gradient` may be NULL. */
double prior_log_density(const struct prior *prior, const struct state_layout *at,
                         const double *parameters, double *gradient);
double prior_log_constant(const struct prior *prior, const struct state_layout *at);
/* Draws all but U. */
void prior_draw(const struct prior *prior, const struct state_layout *at, struct random *random,
                double *parameters);

#endif
