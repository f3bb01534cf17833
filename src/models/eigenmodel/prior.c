#include "models/eigenmodel/prior.h"

#include "base/vector.h"

#include <math.h>

/* Of the eigenvalue, the intercept or the coefficient at offset k. */
static double variance_at(const struct prior *prior, const struct state_layout *at, size_t k)
{
    if (k < at->intercept)
        return prior->eigenvalue_variance;
    return k == at->intercept ? prior->intercept_variance : prior->coefficient_variance;
}

static double log_node_effects(const struct state_layout *at, const double *parameters,
                               double *gradient)
{
    const double spread = parameters[at->spread], *effects = parameters + at->locals;
    const double n = (double)at->nodes, precision = 1 / (spread * spread);
    const double squares = precision * vector_dot(at->nodes, effects, effects);
    if (gradient) {
        gradient[at->spread] = (squares - n) / spread - spread;
        for (size_t i = 0; i < at->nodes; i++)
            gradient[at->locals + i] = -precision * effects[i];
    }
    return -(squares + spread * spread) / 2 - n * log(spread);
}

double prior_log_density(const struct prior *prior, const struct state_layout *at,
                         const double *parameters, double *gradient)
{
    double total = 0;
    if (gradient)
        vector_clear(at->eigenvalues, gradient);
    for (size_t k = at->eigenvalues; k < at->spread; k++) {
        const double slope = -parameters[k] / variance_at(prior, at, k);
        total += 0.5 * slope * parameters[k];
        if (gradient)
            gradient[k] = slope;
    }
    for (size_t k = at->gaps; k < at->locals; k++) {
        total -= parameters[k];
        if (gradient)
            gradient[k] = -1;
    }
    return at->local_count ? total + log_node_effects(at, parameters, gradient) : total;
}

double prior_log_constant(const struct prior *prior, const struct state_layout *at)
{
    const double normals = at->factors * log(2 * M_PI * prior->eigenvalue_variance) +
                           log(2 * M_PI * prior->intercept_variance) +
                           at->coefficient_count * log(2 * M_PI * prior->coefficient_variance);
    return -0.5 * normals + (at->local_count ? M_LN2 - 0.5 * (at->nodes + 1) * log(2 * M_PI) : 0);
}

void prior_draw(const struct prior *prior, const struct state_layout *at, struct random *random,
                double *parameters)
{
    for (size_t k = at->eigenvalues; k < at->spread; k++)
        parameters[k] = sqrt(variance_at(prior, at, k)) * random_normal(random);
    for (size_t k = at->gaps; k < at->locals; k++)
        parameters[k] = -log(random_uniform(random));
    if (at->local_count) {
        parameters[at->spread] = fabs(random_normal(random));
        random_normals(random, at->nodes, parameters + at->locals);
        vector_scale(at->nodes, parameters[at->spread], parameters + at->locals);
    }
}
