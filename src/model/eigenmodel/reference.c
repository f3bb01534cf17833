/* The eigenmodel's reference. U is uniform and the intercept is Gaussian. The eigenvalues have the
 * posterior's magnitudes, in a random order and with random signs.
 *
 * Holding the magnitudes makes the factors melt gradually as beta falls, where the prior lets each
 * collapse at once. The symmetry keeps every signature and labelling in reach.
 *
 * The statistics are the sorted magnitudes and the intercept, then their squares; the parameters
 * are the means of the same, then the variances. */
#include "model/reference.h"

#include "base/vector.h"

#include <math.h>
#include <stdlib.h>

/* The density sums over all orders in 2^rank terms. Past this rank the magnitudes share one law. */
enum {
    ORDERED_RANK = 8
};

static size_t rank_of(const struct model *model)
{
    return model->space.blocks[1].manifold.size;
}

static size_t size(const struct model *model)
{
    return 2 * (rank_of(model) + 1);
}

static int descending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x < y) - (x > y);
}

static void statistics(const struct model *model, const double *q, double *values)
{
    const size_t rank = rank_of(model);
    const double *flat = q + model->space.blocks[1].offset;
    for (size_t k = 0; k < rank; k++)
        values[k] = fabs(flat[k]);
    qsort(values, rank, sizeof *values, descending);
    values[rank] = flat[rank];
    for (size_t k = 0; k <= rank; k++)
        values[rank + 1 + k] = values[k] * values[k];
}

static void fit(const struct model *model, const double *means, double *parameters)
{
    const size_t rank = rank_of(model);
    const double *squares = means + rank + 1;
    double mean = 0, square = 0;
    for (size_t k = 0; k < rank; k++) {
        mean += means[k] / (double)rank;
        square += squares[k] / (double)rank;
    }
    for (size_t k = 0; k <= rank; k++) {
        const bool is_shared = rank > ORDERED_RANK && k < rank;
        parameters[k] = is_shared ? mean : means[k];
        parameters[rank + 1 + k] =
            reference_variance(parameters[k], is_shared ? square : squares[k]);
    }
}

/* The log density of N(mean, variance) with a random sign, and its slope. */
static double log_signed_normal(double x, double mean, double variance, double *slope)
{
    const double gap = fabs(x) - mean, far = exp(-2 * fabs(x) * mean / variance);
    *slope = (copysign(mean, x) * (1 - far) / (1 + far) - x) / variance;
    return -gap * gap / (2 * variance) + log((1 + far) / sqrt(8 * M_PI * variance));
}

static double log_add(double a, double b, double *share_of_b)
{
    const double ratio = exp(-fabs(a - b));
    *share_of_b = (b > a ? 1 : ratio) / (1 + ratio);
    return fmax(a, b) + log1p(ratio);
}

/* The mean, over all ways to give each eigenvalue a law of its own, of the product of densities.
 * sums[set] adds up the ways to give the laws in `set` to as many first eigenvalues. */
static double log_symmetrised(size_t rank, const double *parameters, const double *eigenvalues,
                              double *gradient)
{
    double terms[ORDERED_RANK][ORDERED_RANK], slopes[ORDERED_RANK][ORDERED_RANK];
    for (size_t j = 0; j < rank; j++)
        for (size_t k = 0; k < rank; k++)
            terms[j][k] = log_signed_normal(eigenvalues[j], parameters[k], parameters[rank + 1 + k],
                                            &slopes[j][k]);

    double sums[1U << ORDERED_RANK], gradients[1U << ORDERED_RANK][ORDERED_RANK];
    const unsigned all = (1U << rank) - 1;
    sums[0] = gradients[0][0] = 0;
    for (unsigned set = 1; set <= all; set++) {
        const size_t last = (size_t)__builtin_popcount(set) - 1;
        bool is_first = true;
        vector_clear(rank, gradients[set]);
        for (size_t k = 0; k < rank; k++) {
            const unsigned rest = set & ~(1U << k);
            if (rest == set)
                continue;
            const double term = sums[rest] + terms[last][k];
            double share = 1;
            sums[set] = is_first ? term : log_add(sums[set], term, &share);
            is_first = false;
            for (size_t j = 0; j <= last; j++) {
                const double slope = j < last ? gradients[rest][j] : slopes[last][k];
                gradients[set][j] += share * (slope - gradients[set][j]);
            }
        }
    }
    if (gradient)
        vector_copy(rank, gradients[all], gradient);
    double orders = 1;
    for (size_t k = 2; k <= rank; k++)
        orders *= (double)k;
    return sums[all] - log(orders);
}

static double log_density(const struct model *model, const double *parameters, const double *q,
                          double *gradient)
{
    const size_t rank = rank_of(model), offset = model->space.blocks[1].offset;
    const double variance = parameters[2 * rank + 1], gap = q[offset + rank] - parameters[rank];
    double sum = -(gap * gap / variance + log(2 * M_PI * variance)) / 2;
    double *slopes = gradient ? gradient + offset : NULL;
    if (gradient) {
        vector_clear(offset, gradient);
        slopes[rank] = -gap / variance;
    }
    if (rank <= ORDERED_RANK)
        return sum + log_symmetrised(rank, parameters, q + offset, slopes);
    for (size_t k = 0; k < rank; k++) {
        double slope;
        sum += log_signed_normal(q[offset + k], parameters[0], parameters[rank + 1], &slope);
        if (slopes)
            slopes[k] = slope;
    }
    return sum;
}

static void draw(const struct model *model, const double *parameters, struct random *random,
                 double *q)
{
    const struct manifold *frames = &model->space.blocks[0].manifold;
    const size_t rank = rank_of(model);
    double *flat = q + model->space.blocks[1].offset;
    frames->type->draw_uniform(frames, random, q);
    random_normals(random, rank + 1, flat);
    for (size_t k = 0; k <= rank; k++)
        flat[k] = parameters[k] + sqrt(parameters[rank + 1 + k]) * flat[k];
    for (size_t k = 0; k < rank; k++) {
        const size_t j = random_below(random, k + 1);
        const double value = random_bits(random) & 1 ? flat[k] : -flat[k];
        flat[k] = flat[j];
        flat[j] = value;
    }
}

const struct reference_family eigenmodel_reference = {size, statistics, fit, log_density, draw};
