#include "sampler/metric.h"

#include "base/vector.h"

#include <math.h>

/* The energy error adds up over coordinates, so the largest block limits the step, and a small one
 * can move a little further at no cost: by a power of the ratio of dimensions. */
#define BOOST_POWER 0.05

/* The curvature is measured over this share of the block's distance from the origin. */
#define CURVATURE_REACH 1e-4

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
    double energy;
    if (trajectory_begin(trajectory, &mechanics, chain->state, random, &energy) != OUTCOME_OK)
        return;
    for (size_t b = 0; b < space->count; b++) {
        const struct block *block = &space->blocks[b];
        const double dimension = (double)block_dimension(block);
        const double *force = trajectory->point.force + block->offset;
        if (dimension == 0)
            continue;
        double precision = vector_dot(block->manifold.size, force, force) / dimension;
        if (!block->manifold.type->is_flat)
            precision += dimension * squared_curvature(trajectory, block);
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

void metric_set_width(struct tuning *tuning, const struct space *space, size_t block, double width)
{
    tuning->blocks[block] = boost_of(space, block) * width;
    tuning->blocks[space->count + block] = tuning->observations / (width * width);
}

double metric_update(struct tuning *tuning, const struct space *space)
{
    double *scales = tuning->blocks, *sums = tuning->blocks + space->count;
    double log_growth = 0, total = 0;
    for (size_t b = 0; b < space->count; b++) {
        const double dimension = (double)block_dimension(&space->blocks[b]);
        const double scale = boost_of(space, b) * sqrt(tuning->observations / sums[b]);
        if (isnormal(scale)) {
            log_growth += dimension * log(scale / scales[b]);
            scales[b] = scale;
        }
        total += dimension;
        sums[b] = 0;
    }
    tuning->observations = 0;
    return exp(log_growth / fmax(total, 1));
}
