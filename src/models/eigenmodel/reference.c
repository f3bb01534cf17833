/* The eigenmodel's reference. U is uniform and the intercept is Gaussian. The eigenvalues have the
 * posterior's magnitudes, in a random order.
 *
 * Holding the magnitudes makes the factors melt gradually as beta falls, where the prior lets each
 * collapse at once. A third of the draws take their signs by fair coins, which keeps every
 * signature in reach whatever warm-up saw. The others take them as often as the posterior did, so
 * that fewer replicas set out with signs that cannot arrive.
 *
 * The statistics are the sorted magnitudes and the intercept, then their squares, then whether each
 * of those eigenvalues is positive. The parameters are means, variances and probabilities. */
#include "model/reference.h"

#include "base/vector.h"
#include "models/eigenmodel/eigenmodel.h"

#include <math.h>
#include <stdlib.h>

/* The density sums over all orders in 2^rank terms. Past this rank the eigenvalues share one law.
 */
enum {
    ORDERED_RANK = 8
};

#define LEAST_SIGN_PROBABILITY 0.01
#define FAIR_SHARE (1.0 / 3)
/* A term this far below another, in logs, is lost in rounding. */
#define NEGLIGIBLE 37

static size_t rank_of(const struct model *model)
{
    return model->space.blocks[1].manifold.size;
}

static size_t size(const struct model *model)
{
    return 3 * rank_of(model) + 2;
}

static int by_falling_magnitude(const void *a, const void *b)
{
    const double x = fabs(*(const double *)a), y = fabs(*(const double *)b);
    return (x < y) - (x > y);
}

static void statistics(const struct model *model, const double *q, double *values)
{
    const size_t rank = rank_of(model);
    double *squares = values + rank + 1, *positives = squares + rank + 1;
    vector_copy(rank + 1, q + model->space.blocks[1].offset, values);
    qsort(values, rank, sizeof *values, by_falling_magnitude);
    for (size_t k = 0; k < rank; k++) {
        positives[k] = values[k] > 0;
        values[k] = fabs(values[k]);
    }
    for (size_t k = 0; k <= rank; k++)
        squares[k] = values[k] * values[k];
}

static void share_among_factors(size_t rank, double *values)
{
    double sum = 0;
    for (size_t k = 0; k < rank; k++)
        sum += values[k];
    for (size_t k = 0; k < rank; k++)
        values[k] = sum / (double)rank;
}

static void fit(const struct model *model, const double *means, double *parameters)
{
    const size_t rank = rank_of(model);
    double *variances = parameters + rank + 1, *positives = variances + rank + 1;
    vector_copy(size(model), means, parameters);
    if (rank > ORDERED_RANK) {
        share_among_factors(rank, parameters);
        share_among_factors(rank, variances);
    }
    for (size_t k = 0; k <= rank; k++)
        variances[k] = reference_variance(parameters[k], variances[k]);
    for (size_t k = 0; k < rank; k++)
        positives[k] = fmin(fmax(positives[k], LEAST_SIGN_PROBABILITY), 1 - LEAST_SIGN_PROBABILITY);
}

/* The log of exp(a) + exp(b), and b's share of that sum. */
static double log_add(double a, double b, double *share)
{
    const double gap = fabs(a - b), greater = a > b ? a : b;
    *share = b > a;
    if (gap > NEGLIGIBLE)
        return greater;
    const double ratio = exp(-gap);
    *share = (b > a ? 1 : ratio) / (1 + ratio);
    return greater + log(1 + ratio);
}

/* A Gaussian magnitude with a random sign. */
struct law {
    double mean, precision, log_positive, log_negative;
};

static struct law law_of(size_t rank, const double *parameters, size_t k, bool is_fair)
{
    const double precision = 1 / parameters[rank + 1 + k], peak = sqrt(precision / (2 * M_PI));
    const double positive = is_fair ? 0.5 : parameters[2 * rank + 2 + k];
    const double log_positive = log(positive * peak);
    return (struct law){parameters[k], precision, log_positive,
                        is_fair ? log_positive : log((1 - positive) * peak)};
}

static double log_law(const struct law *law, double x, double *slope)
{
    const double above = x - law->mean, below = x + law->mean;
    double share;
    const double sum = log_add(law->log_positive - law->precision * above * above / 2,
                               law->log_negative - law->precision * below * below / 2, &share);
    *slope = -law->precision * (above + share * (below - above));
    return sum;
}

/* The mean, over all ways to give each eigenvalue a law of its own, of the product of densities.
 * sums[set] adds up the ways to give the laws in `set` to as many first eigenvalues. */
static double log_ordered(size_t rank, const double *parameters, bool is_fair,
                          const double *eigenvalues, double *gradient)
{
    double terms[ORDERED_RANK][ORDERED_RANK], slopes[ORDERED_RANK][ORDERED_RANK], orders = 1;
    for (size_t k = 0; k < rank; k++) {
        const struct law law = law_of(rank, parameters, k, is_fair);
        for (size_t j = 0; j < rank; j++)
            terms[j][k] = log_law(&law, eigenvalues[j], &slopes[j][k]);
        orders *= (double)(k + 1);
    }

    double sums[1U << ORDERED_RANK], gradients[1U << ORDERED_RANK][ORDERED_RANK];
    const unsigned all = (1U << rank) - 1;
    sums[0] = gradients[0][0] = 0;
    for (unsigned set = 1; set <= all; set++) {
        const size_t last = (size_t)__builtin_popcount(set) - 1;
        sums[set] = -INFINITY;
        for (size_t j = 0; j < ORDERED_RANK; j++)
            gradients[set][j] = 0;
        for (size_t k = 0; k < rank; k++) {
            const unsigned rest = set & ~(1U << k);
            if (rest == set)
                continue;
            double share;
            sums[set] = log_add(sums[set], sums[rest] + terms[last][k], &share);
            for (size_t j = 0; j <= last; j++) {
                const double slope = j < last ? gradients[rest][j] : slopes[last][k];
                gradients[set][j] += share * (slope - gradients[set][j]);
            }
        }
    }
    vector_copy(rank, gradients[all], gradient);
    return sums[all] - log(orders);
}

static double log_mixture(size_t rank, const double *parameters, const double *eigenvalues,
                          double *gradient)
{
    double fair[ORDERED_RANK], fitted[ORDERED_RANK], share;
    const double sum = log_add(
        log(FAIR_SHARE) + log_ordered(rank, parameters, true, eigenvalues, fair),
        log(1 - FAIR_SHARE) + log_ordered(rank, parameters, false, eigenvalues, fitted), &share);
    for (size_t k = 0; gradient && k < rank; k++)
        gradient[k] = fair[k] + share * (fitted[k] - fair[k]);
    return sum;
}

/* With one law for all, the signs are always fair. */
static double log_shared(size_t rank, const double *parameters, const double *eigenvalues,
                         double *gradient)
{
    const struct law law = law_of(rank, parameters, 0, true);
    double sum = 0, slope;
    for (size_t k = 0; k < rank; k++) {
        sum += log_law(&law, eigenvalues[k], &slope);
        if (gradient)
            gradient[k] = slope;
    }
    return sum;
}

static double log_density(const struct model *model, const double *parameters, const double *q,
                          double *gradient)
{
    const size_t rank = rank_of(model), offset = model->space.blocks[1].offset;
    const double variance = parameters[2 * rank + 1], gap = q[offset + rank] - parameters[rank];
    double *slopes = gradient ? gradient + offset : NULL;
    if (gradient) {
        vector_clear(offset, gradient);
        slopes[rank] = -gap / variance;
    }
    return (rank > ORDERED_RANK ? log_shared : log_mixture)(rank, parameters, q + offset, slopes) -
           (gap * gap / variance + log(2 * M_PI * variance)) / 2;
}

static void draw(const struct model *model, const double *parameters, struct random *random,
                 double *q)
{
    const struct manifold *frames = &model->space.blocks[0].manifold;
    const size_t rank = rank_of(model);
    const double *variances = parameters + rank + 1, *positives = variances + rank + 1;
    double *flat = q + model->space.blocks[1].offset;
    frames->type->draw_uniform(frames, random, q);
    random_normals(random, rank + 1, flat);
    for (size_t k = 0; k <= rank; k++)
        flat[k] = parameters[k] + sqrt(variances[k]) * flat[k];
    const bool is_fair = rank > ORDERED_RANK || random_uniform(random) < FAIR_SHARE;
    for (size_t k = 0; k < rank; k++) {
        const bool is_positive = random_uniform(random) < (is_fair ? 0.5 : positives[k]);
        const double value = is_positive ? flat[k] : -flat[k];
        const size_t j = random_below(random, k + 1);
        flat[k] = flat[j];
        flat[j] = value;
    }
}

const struct reference_family eigenmodel_reference = {size, statistics, fit, log_density, draw};
