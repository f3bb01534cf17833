#include "sampler/metric.h"

#include "base/vector.h"

#include <math.h>

/* The energy error adds up over coordinates, so the largest block limits the step, and a small one
 * can move a little further at no cost: by a power of the ratio of dimensions. */
#define BOOST_POWER 0.05

/* The curvature is measured over this share of the block's distance from the origin. */
#define CURVATURE_REACH 1e-4

/* A mean force with more of the mean square than this is no accident of a short window. */
#define FALLING_SHARE 0.75
/* Of the mean square. A chain that was stuck has felt no variance. */
#define LEAST_VARIANCE 0.01

bool metric_is_learnt(const struct sampler *sampler)
{
    return sampler->settings->metric != METRIC_FIXED && sampler->model->space.count > 1;
}

/* In the direction of the momentum, from how far a tangent line leaves the manifold. It uses up the
 * force and the momentum as workspace. */
static double squared_curvature(struct trajectory *trajectory, const struct block *block)
{
    const struct manifold *manifold = &block->manifold;
    const size_t size = manifold->size;
    const double *q = trajectory->point.q + block->offset;
    double *p = trajectory->point.p + block->offset, *g = trajectory->point.force + block->offset;
    const double reach = CURVATURE_REACH * sqrt(vector_dot(size, q, q));
    vector_combine(size, q, reach / sqrt(vector_dot(size, p, p)), p, trajectory->work);
    manifold->type->constraint(manifold, trajectory->work, g);
    vector_copy(manifold->constraints, g, p);
    if (manifold->type->solve_normal && !manifold->type->solve_normal(manifold, q, p))
        return 0;
    const double square = 4 * vector_dot(manifold->constraints, g, p) / pow(reach, 4);
    return isfinite(square) ? square : 0;
}

void metric_observe(struct sampler *sampler, struct chain *chain, struct random *random)
{
    const struct space *space = &sampler->model->space;
    struct trajectory *trajectory = &sampler->trajectory;
    struct mechanics mechanics = chain_mechanics(sampler, chain);
    mechanics.is_blind = false;
    mechanics.row_scales = NULL;
    double energy;
    if (trajectory_begin(trajectory, &mechanics, chain->state, random, &energy) != OUTCOME_OK)
        return;
    if (sampler->scaled_frame && chain->tuning->learns_shapes != 0)
        row_scales_observe(chain_rows(sampler, chain), sampler->scaled_frame, trajectory->point.q,
                           trajectory->point.force);
    for (size_t b = 0; b < space->count; b++) {
        const struct block *block = &space->blocks[b];
        const double dimension = (double)block_dimension(block);
        const double *force = trajectory->point.force + block->offset;
        if (dimension == 0)
            continue;
        double precision = vector_dot(block->manifold.size, force, force) / dimension;
        if (!block->manifold.type->is_flat)
            precision += dimension * squared_curvature(trajectory, block);
        else if (chain->tuning->learns_shapes != 0)
            vector_add(block->manifold.size,
                       tuning_force_sums(chain->tuning, sampler->settings, space, b), 1, force);
        chain->tuning->blocks[space->count + b] += precision;
    }
    chain->tuning->observations++;
}

static double boost_of(const struct space *space, size_t block)
{
    double largest = 1;
    for (size_t b = 0; b < space->count; b++)
        largest = fmax(largest, (double)block_dimension(&space->blocks[b]));
    return pow(largest / (double)block_dimension(&space->blocks[block]), BOOST_POWER);
}

/* The squared length of the block's mean force, for each dimension. It uses up the sums. */
static double take_mean_force(const struct sampler *sampler, struct tuning *tuning, size_t b)
{
    const struct block *block = &sampler->model->space.blocks[b];
    if (!block->manifold.type->is_flat)
        return 0;
    double *sums = tuning_force_sums(tuning, sampler->settings, &sampler->model->space, b);
    const double square = vector_dot(block->manifold.size, sums, sums);
    vector_clear(block->manifold.size, sums);
    return square / pow(tuning->observations, 2) / (double)block_dimension(block);
}

/* At rest the force has a mean of 0, and the precision as its variance. A block that lags behind a
 * falling chain feels a steady force besides. If that counted, the block would get a small scale,
 * and so go on lagging. */
static double take_precision(const struct sampler *sampler, struct tuning *tuning, size_t block)
{
    double *sum = &tuning->blocks[sampler->model->space.count + block];
    const double square = *sum / tuning->observations;
    const double steady = take_mean_force(sampler, tuning, block);
    *sum = 0;
    if (tuning->observations > 1 && steady > FALLING_SHARE * square)
        return fmax(square - steady, LEAST_VARIANCE * square);
    return square;
}

void metric_set_width(const struct sampler *sampler, struct tuning *tuning, size_t block,
                      double width)
{
    const struct space *space = &sampler->model->space;
    take_mean_force(sampler, tuning, block);
    tuning->blocks[block] = boost_of(space, block) * width;
    tuning->blocks[space->count + block] = tuning->observations / (width * width);
}

double metric_update(const struct sampler *sampler, struct tuning *tuning)
{
    const struct space *space = &sampler->model->space;
    double *scales = tuning->blocks;
    double log_growth = 0, total = 0;
    for (size_t b = 0; b < space->count; b++) {
        const double dimension = (double)block_dimension(&space->blocks[b]);
        const double scale = boost_of(space, b) / sqrt(take_precision(sampler, tuning, b));
        if (isnormal(scale)) {
            log_growth += dimension * log(scale / scales[b]);
            scales[b] = scale;
        }
        total += dimension;
    }
    tuning->observations = 0;
    return exp(log_growth / fmax(total, 1));
}
