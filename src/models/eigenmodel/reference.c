/* The eigenmodel's reference. U is uniform, and each coordinate after the eigenvalues is Gaussian.
 * The eigenvalues have the posterior's magnitudes, in a random order.
 *
 * Holding the magnitudes makes the factors melt gradually as beta falls, where the prior lets each
 * collapse at once. A third of the draws take their signs by fair coins, which keeps every
 * signature in reach whatever warm-up saw. The others take them as often as the posterior did, so
 * that fewer replicas set out with signs that cannot arrive.
 *
 * The statistics are the sorted magnitudes and those coordinates, then their squares, then whether
 * each of those eigenvalues is positive. The parameters are means, variances and probabilities. */
#include "model/reference.h"

#include "base/vector.h"
#include "models/eigenmodel/eigenmodel.h"

#include <math.h>
#include <stdlib.h>

/* The density sums over all orders in 2^factors terms. With more, the eigenvalues share one law.
 */
enum {
    MOST_ORDERED = 8
};

#define LEAST_SIGN_PROBABILITY 0.01
#define FAIR_SHARE (1.0 / 3)
/* A term this far below another, in logs, is lost in rounding. */
#define NEGLIGIBLE 37

/* How many coordinates follow U. */
static size_t flat_count(const struct state_layout *at)
{
    return at->size - at->eigenvalues;
}

static size_t size(const struct model *model)
{
    const struct state_layout *at = eigenmodel_layout(model);
    return 2 * flat_count(at) + at->factors;
}

static int by_falling_magnitude(const void *a, const void *b)
{
    const double x = fabs(*(const double *)a), y = fabs(*(const double *)b);
    return (x < y) - (x > y);
}

static void statistics(const struct model *model, const double *q, double *values)
{
    const struct state_layout *at = eigenmodel_layout(model);
    const size_t factors = at->factors, count = flat_count(at);
    double *squares = values + count, *positives = squares + count;
    vector_copy(count, q + at->eigenvalues, values);
    qsort(values, factors, sizeof *values, by_falling_magnitude);
    for (size_t k = 0; k < factors; k++) {
        positives[k] = values[k] > 0;
        values[k] = fabs(values[k]);
    }
    for (size_t k = 0; k < count; k++)
        squares[k] = values[k] * values[k];
}

static void share_among_factors(size_t factors, double *values)
{
    double sum = 0;
    for (size_t k = 0; k < factors; k++)
        sum += values[k];
    for (size_t k = 0; k < factors; k++)
        values[k] = sum / (double)factors;
}

static void fit(const struct model *model, const double *means, double *parameters)
{
    const struct state_layout *at = eigenmodel_layout(model);
    const size_t factors = at->factors, count = flat_count(at);
    double *variances = parameters + count, *positives = variances + count;
    vector_copy(size(model), means, parameters);
    if (factors > MOST_ORDERED) {
        share_among_factors(factors, parameters);
        share_among_factors(factors, variances);
    }
    for (size_t k = 0; k < count; k++)
        variances[k] = reference_variance(parameters[k], variances[k]);
    for (size_t k = 0; k < factors; k++)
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

static struct law law_of(const struct state_layout *at, const double *parameters, size_t k,
                         bool is_fair)
{
    const double precision = 1 / parameters[flat_count(at) + k],
                 peak = sqrt(precision / (2 * M_PI));
    const double positive = is_fair ? 0.5 : parameters[2 * flat_count(at) + k];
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
static double log_ordered(const struct state_layout *at, const double *parameters, bool is_fair,
                          const double *eigenvalues, double *gradient)
{
    const size_t factors = at->factors;
    double terms[MOST_ORDERED][MOST_ORDERED], slopes[MOST_ORDERED][MOST_ORDERED], orders = 1;
    for (size_t k = 0; k < factors; k++) {
        const struct law law = law_of(at, parameters, k, is_fair);
        for (size_t j = 0; j < factors; j++)
            terms[j][k] = log_law(&law, eigenvalues[j], &slopes[j][k]);
        orders *= (double)(k + 1);
    }

    double sums[1U << MOST_ORDERED], gradients[1U << MOST_ORDERED][MOST_ORDERED];
    const unsigned all = (1U << factors) - 1;
    sums[0] = gradients[0][0] = 0;
    for (unsigned set = 1; set <= all; set++) {
        const size_t last = (size_t)__builtin_popcount(set) - 1;
        sums[set] = -INFINITY;
        for (size_t j = 0; j < MOST_ORDERED; j++)
            gradients[set][j] = 0;
        for (size_t k = 0; k < factors; k++) {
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
    vector_copy(factors, gradients[all], gradient);
    return sums[all] - log(orders);
}

static double log_mixture(const struct state_layout *at, const double *parameters,
                          const double *eigenvalues, double *gradient)
{
    const size_t factors = at->factors;
    double fair[MOST_ORDERED], fitted[MOST_ORDERED], share;
    const double sum = log_add(
        log(FAIR_SHARE) + log_ordered(at, parameters, true, eigenvalues, fair),
        log(1 - FAIR_SHARE) + log_ordered(at, parameters, false, eigenvalues, fitted), &share);
    for (size_t k = 0; gradient && k < factors; k++)
        gradient[k] = fair[k] + share * (fitted[k] - fair[k]);
    return sum;
}

/* With one law for all, the signs are always fair. */
static double log_shared(const struct state_layout *at, const double *parameters,
                         const double *eigenvalues, double *gradient)
{
    const size_t factors = at->factors;
    const struct law law = law_of(at, parameters, 0, true);
    double sum = 0, slope;
    for (size_t k = 0; k < factors; k++) {
        sum += log_law(&law, eigenvalues[k], &slope);
        if (gradient)
            gradient[k] = slope;
    }
    return sum;
}

static double log_density(const struct model *model, const double *parameters, const double *q,
                          double *gradient)
{
    const struct state_layout *at = eigenmodel_layout(model);
    const double *flat = q + at->eigenvalues, *variances = parameters + flat_count(at);
    double *slopes = gradient ? gradient + at->eigenvalues : NULL;
    if (gradient)
        vector_clear(at->eigenvalues, gradient);
    double sum = 0, volume = 1;
    if (at->factors)
        sum = (at->factors > MOST_ORDERED ? log_shared : log_mixture)(at, parameters, flat, slopes);
    /* A log for each node would cost as much as all the rest. */
    double squares = 0;
    for (size_t k = at->factors; k < flat_count(at); k++) {
        const double gap = flat[k] - parameters[k];
        squares += gap * gap / variances[k];
        volume *= 2 * M_PI * variances[k];
        if (volume < 1e-100 || volume > 1e100) {
            squares += log(volume);
            volume = 1;
        }
        if (gradient)
            slopes[k] = -gap / variances[k];
    }
    return sum - (squares + log(volume)) / 2;
}

static void draw(const struct model *model, const double *parameters, struct random *random,
                 double *q)
{
    const struct state_layout *at = eigenmodel_layout(model);
    const size_t factors = at->factors, count = flat_count(at);
    const double *variances = parameters + count, *positives = variances + count;
    double *flat = q + at->eigenvalues;
    eigenmodel_draw_frame(model, random, q);
    random_normals(random, count, flat);
    for (size_t k = 0; k < count; k++)
        flat[k] = parameters[k] + sqrt(variances[k]) * flat[k];
    const bool is_fair = factors > MOST_ORDERED || random_uniform(random) < FAIR_SHARE;
    for (size_t k = 0; k < factors; k++) {
        const bool is_positive = random_uniform(random) < (is_fair ? 0.5 : positives[k]);
        const double value = is_positive ? flat[k] : -flat[k];
        const size_t j = random_below(random, k + 1);
        flat[k] = flat[j];
        flat[j] = value;
    }
}

const struct reference_family eigenmodel_reference = {size, statistics, fit, log_density, draw};
