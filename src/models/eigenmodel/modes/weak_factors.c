/* The parameters are each magnitude's centre and scale, then for each number of positive signs the
 * log of its chance over the number of ways to order and sign the eigenvalues. */
#include "models/eigenmodel/modes/weak_factors.h"

#include "base/vector.h"
#include "model/reference.h"

#include <math.h>

/* This share of the draws takes its signs by fair coins. */
#define FAIR_SHARE 0.1

size_t weak_factors_size(size_t count)
{
    return 3 * count + 1;
}

static double log_choose(size_t count, size_t chosen)
{
    return lgamma((double)count + 1) - lgamma((double)chosen + 1) -
           lgamma((double)(count - chosen) + 1);
}

static size_t count_positives(size_t count, const double *eigenvalues)
{
    size_t positives = 0;
    for (size_t k = 0; k < count; k++)
        positives += eigenvalues[k] > 0;
    return positives;
}

static double log_ways(size_t count, size_t positives)
{
    return lgamma((double)count + 1) + log_choose(count, positives);
}

void weak_factors_fit(size_t count, const double *samples, size_t stride, size_t sample_count,
                      double *parameters)
{
    const double share = 1 / (double)sample_count;
    double *signs = parameters + 2 * count;
    vector_clear(weak_factors_size(count), parameters);
    for (size_t t = 0; t < sample_count; t++) {
        const double *x = samples + t * stride;
        for (size_t k = 0; k < count; k++) {
            parameters[2 * k] += share * fabs(x[k]);
            parameters[2 * k + 1] += share * x[k] * x[k];
        }
        signs[count_positives(count, x)] += share;
    }
    for (double *law = parameters; law < signs; law += 2)
        law[1] = sqrt(3 * reference_variance(law[0], law[1])) / M_PI;
    for (size_t p = 0; p <= count; p++) {
        const double fair = exp(log_choose(count, p) - (double)count * M_LN2);
        signs[p] = log(FAIR_SHARE * fair + (1 - FAIR_SHARE) * signs[p]) - log_ways(count, p);
    }
}

static double log_logistic(double z)
{
    return fmin(z, 0) - log1p(exp(-fabs(z)));
}

/* Of the standard logistic law between `low` and `high`. Its distribution function F has
 * F(high) - F(low) = F(high) F(-low) (1 - exp(low - high)), which is accurate in both tails. */
static double log_mass(double low, double high)
{
    return log_logistic(high) + log_logistic(-low) + log(-expm1(low - high));
}

double weak_factors_log_density(size_t count, const double *parameters, double ceiling,
                                const double *eigenvalues, double *slopes)
{
    double sum = parameters[2 * count + count_positives(count, eigenvalues)], sign = 1;
    slopes[0] = 0;
    for (size_t k = 0; k < count; k++) {
        const double centre = parameters[2 * k], scale = parameters[2 * k + 1];
        const double low = -centre / scale, high = (ceiling - centre) / scale;
        const double z = (fabs(eigenvalues[k]) - centre) / scale;
        sum += 2 * log_logistic(z) - z - log(scale) - log_mass(low, high);
        slopes[k] -= sign * (1 / (1 + exp(high)) + 1 / expm1(high - low)) / scale;
        sign = copysign(1, eigenvalues[k]);
        slopes[k + 1] = -sign * tanh(z / 2) / scale;
        ceiling = fabs(eigenvalues[k]);
    }
    return sum;
}

void weak_factors_draw(size_t count, const double *parameters, double ceiling,
                       struct random *random, double *eigenvalues)
{
    size_t positives = 0;
    for (double left = random_uniform(random); positives < count; positives++) {
        left -= exp(parameters[2 * count + positives] + log_ways(count, positives));
        if (left < 0)
            break;
    }
    for (size_t k = 0; k < count; k++) {
        const double centre = parameters[2 * k], scale = parameters[2 * k + 1];
        const double low = -centre / scale, high = (ceiling - centre) / scale;
        /* F at the draw, as a share of F(high). */
        const double floor = exp(log_logistic(low) - log_logistic(high));
        const double log_f = log_logistic(high) + log(floor + (1 - floor) * random_uniform(random));
        ceiling = fmin(fabs(centre + scale * (log_f - log(-expm1(log_f)))), ceiling);
        const bool is_positive = random_below(random, count - k) < positives;
        positives -= is_positive;
        eigenvalues[k] = is_positive ? ceiling : -ceiling;
    }
}
