#include "models/dirichlet.h"

#include "base/vector.h"

#include <math.h>

double dirichlet_log_kernel(size_t size, const double *alphas, const double *q, double *gradient)
{
    double sum = 0;
    for (size_t i = 0; i < size; i++) {
        const double power = 2 * alphas[i] - 1;
        sum += power == 0 ? 0 : power * log(fabs(q[i]));
        if (gradient)
            gradient[i] = power == 0 ? 0 : power / q[i];
    }
    return sum;
}

double dirichlet_log_constant(size_t size, const double *alphas)
{
    double sum = size * lgamma(0.5) - lgamma(size * 0.5), total = 0;
    for (size_t i = 0; i < size; i++) {
        sum -= lgamma(alphas[i]);
        total += alphas[i];
    }
    return sum + lgamma(total);
}

/* A Gamma(alpha) draw is Gamma(alpha + 1) u^(1 / alpha). In logarithms, a small alpha cannot make
 * every draw underflow. */
void dirichlet_draw(size_t size, const double *alphas, struct random *random, double *q)
{
    double largest = -INFINITY;
    for (size_t i = 0; i < size; i++) {
        q[i] = log(random_gamma(random, alphas[i] + 1));
        q[i] += log(random_uniform(random)) / alphas[i];
        largest = fmax(largest, q[i]);
    }
    for (size_t i = 0; i < size; i++)
        q[i] = (random_below(random, 2) ? 1 : -1) * exp((q[i] - largest) / 2);
    vector_scale(size, 1 / sqrt(vector_dot(size, q, q)), q);
}

/* The statistics are theta and the sum of its squares; the parameters are the alphas and their
 * dirichlet_log_constant. */
static size_t reference_size(const struct model *model)
{
    return model->space.size + 1;
}

static void statistics(const struct model *model, const double *q, double *values)
{
    const size_t n = model->space.size;
    for (size_t i = 0; i < n; i++)
        values[i] = q[i] * q[i];
    values[n] = vector_dot(n, values, values);
}

/* Matches the means and the total variance, which is (1 - |mean|^2) / (concentration + 1). An alpha
 * below 1/2 would make the reference infinite at a wall. */
static void fit(const struct model *model, const double *means, double *parameters)
{
    const size_t n = model->space.size;
    const double square = vector_dot(n, means, means);
    const double concentration = (1 - square) / reference_variance(sqrt(square), means[n]) - 1;
    for (size_t i = 0; i < n; i++)
        parameters[i] = fmax(concentration * means[i], 0.5);
    parameters[n] = dirichlet_log_constant(n, parameters);
}

static double log_density(const struct model *model, const double *parameters, const double *q,
                          double *gradient)
{
    const size_t n = model->space.size;
    return dirichlet_log_kernel(n, parameters, q, gradient) + parameters[n];
}

static void draw(const struct model *model, const double *parameters, struct random *random,
                 double *q)
{
    dirichlet_draw(model->space.size, parameters, random, q);
}

const struct reference_family dirichlet_reference = {reference_size, statistics, fit, log_density,
                                                     draw};
