#include "model/gaussian.h"

#include "base/vector.h"

#include <lapacke.h>
#include <math.h>

#define JITTER 1e-10

size_t gaussian_size(size_t order)
{
    return 1 + order + order * order;
}

double *gaussian_covariance(size_t order, double *parameters)
{
    return parameters + 1 + order;
}

bool gaussian_can_be_full(size_t order, size_t count)
{
    return 2 * count >= 3 * order + 8;
}

void gaussian_take_moments(size_t order, const double *samples, size_t count, double *parameters)
{
    double *mean = parameters + 1, *covariance = gaussian_covariance(order, parameters);
    const bool is_full = gaussian_can_be_full(order, count);
    /* A sample's covariance is too narrow for fresh draws, by a factor that grows with the order.
     */
    const double divisor = fmax(1, (double)count - 1 - (is_full ? (double)order / 2 : 1));
    vector_clear(gaussian_size(order), parameters);
    for (size_t t = 0; t < count; t++)
        vector_add(order, mean, 1 / (double)count, samples + t * order);
    for (const double *x = samples; x < samples + count * order; x += order)
        for (size_t i = 0; i < order; i++)
            for (size_t j = is_full ? 0 : i; j <= i; j++)
                covariance[i * order + j] += (x[i] - mean[i]) * (x[j] - mean[j]) / divisor;
}

bool gaussian_factorise(size_t order, double *parameters)
{
    double *r = gaussian_covariance(order, parameters);
    const lapack_int n = (lapack_int)order;
    for (size_t i = 0; i < order; i++)
        r[i * order + i] *= 1 + JITTER;
    /* A lower triangle by rows is an upper one by columns. */
    if (n > 0 && (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', n, r, n) != 0 ||
                  LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', n, r, n) != 0))
        return false;
    parameters[0] = -(double)order * log(2 * M_PI) / 2;
    for (size_t i = 0; i < order; i++)
        parameters[0] += log(r[i * order + i]);
    return isfinite(parameters[0]);
}

double gaussian_log_density(size_t order, const double *parameters, double *x)
{
    const double *r = parameters + 1 + order;
    vector_add(order, x, -1, parameters + 1);
    for (size_t i = order; i-- > 0;)
        x[i] = vector_dot(i + 1, r + i * order, x);
    return parameters[0] - vector_dot(order, x, x) / 2;
}

void gaussian_gradient(size_t order, const double *parameters, double *x)
{
    const double *r = parameters + 1 + order;
    for (size_t i = 0; i < order; i++) {
        const double z = x[i];
        x[i] = 0;
        vector_add(i + 1, x, -z, r + i * order);
    }
}

void gaussian_colour(size_t order, const double *parameters, double *x)
{
    const double *r = parameters + 1 + order;
    for (size_t i = 0; i < order; i++)
        x[i] = (x[i] - vector_dot(i, r + i * order, x)) / r[i * order + i];
    vector_add(order, x, 1, parameters + 1);
}
