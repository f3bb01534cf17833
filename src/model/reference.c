/* The general reference: uniform on compact blocks and Gaussian on flat ones.
 *
 * The statistics are q and its squares; the parameters are means and variances. A block with linear
 * constraints has one variance for all its coordinates, so that its law stays a plain Gaussian. */
#include "model/reference.h"

#include "base/vector.h"

#include <math.h>

/* A variance below this share of the mean square is rounding: the coordinate has not moved. */
#define LEAST_RELATIVE_VARIANCE 1e-14

double reference_variance(double mean, double mean_square)
{
    const double variance = mean_square - mean * mean;
    return variance > LEAST_RELATIVE_VARIANCE * mean_square ? variance : 1;
}

static size_t size(const struct model *model)
{
    return 2 * model->space.size;
}

static void statistics(const struct model *model, const double *q, double *values)
{
    const size_t m = model->space.size;
    for (size_t i = 0; i < m; i++) {
        values[i] = q[i];
        values[m + i] = q[i] * q[i];
    }
}

static void pool_variances(const struct block *block, const double *means,
                           const double *mean_squares, double *variances)
{
    const size_t count = block->manifold.size;
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += mean_squares[i];
    const double pooled = reference_variance(sqrt(vector_dot(count, means, means)), total);
    for (size_t i = 0; i < count; i++)
        variances[i] = pooled / fmax(1, (double)block_dimension(block));
}

static void fit(const struct model *model, const double *means, double *parameters)
{
    const struct space *space = &model->space;
    const size_t m = space->size;
    for (size_t i = 0; i < m; i++) {
        parameters[i] = means[i];
        parameters[m + i] = reference_variance(means[i], means[m + i]);
    }
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++)
        if (b->manifold.type->is_flat && b->manifold.constraints) {
            pool_variances(b, means + b->offset, means + m + b->offset, parameters + m + b->offset);
            b->manifold.type->project(&b->manifold, parameters + b->offset);
        }
}

static double log_density(const struct model *model, const double *parameters, const double *q,
                          double *gradient)
{
    const struct space *space = &model->space;
    const double *variances = parameters + space->size;
    double sum = 0;
    if (gradient)
        vector_clear(space->size, gradient);
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++) {
        if (!b->manifold.type->is_flat)
            continue;
        const double free_share = (double)block_dimension(b) / (double)b->manifold.size;
        for (size_t i = b->offset; i < b->offset + b->manifold.size; i++) {
            const double pull = (parameters[i] - q[i]) / variances[i];
            sum -= (pull * pull * variances[i] + free_share * log(2 * M_PI * variances[i])) / 2;
            if (gradient)
                gradient[i] = pull;
        }
    }
    return sum;
}

static void draw(const struct model *model, const double *parameters, struct random *random,
                 double *q)
{
    const struct space *space = &model->space;
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++) {
        const struct manifold *manifold = &b->manifold;
        if (!manifold->type->is_flat) {
            manifold->type->draw_uniform(manifold, random, q + b->offset);
            continue;
        }
        random_normals(random, manifold->size, q + b->offset);
        for (size_t i = b->offset; i < b->offset + manifold->size; i++)
            q[i] = parameters[i] + sqrt(parameters[space->size + i]) * q[i];
        manifold->type->project(manifold, q + b->offset);
    }
}

static const struct reference_family general = {size, statistics, fit, log_density, draw};

const struct reference_family *reference_family_of(const struct model *model)
{
    if (model->type->reference)
        return model->type->reference;
    return space_is_implicit(&model->space) ? NULL : &general;
}
