#include "sampler/metric.h"

#include "base/vector.h"

#include <math.h>

/* The energy error adds up over coordinates, so the largest block limits the step, and a small one
 * can move a little further at no cost: by a power of the ratio of dimensions. */
#define BOOST_POWER 0.05

/* The curvature is measured over this share of the block's distance from the origin. */
#define CURVATURE_REACH 1e-4

/* Shares of the mean squared force: a mean force with more is taken for a lag, and a curvature with
 * less for an accident of the place. */
#define FALLING_SHARE 0.25
#define LEAST_CURVATURE 1e-4
/* In scales. The step is long enough to show above the rounding of a force in single precision. */
#define PROBING_STEP 2.0
#define AT_REST 1e-4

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

/* At rest the force has a mean of 0, and the precision as its mean square. */
static bool lags(const struct sampler *sampler, struct tuning *tuning, size_t b)
{
    const struct space *space = &sampler->model->space;
    const struct block *block = &space->blocks[b];
    if (!block->manifold.type->is_flat || tuning->observations < 2)
        return false;
    const double *sums = tuning_force_sums(tuning, sampler->settings, space, b);
    const double steady = vector_dot(block->manifold.size, sums, sums) / tuning->observations;
    return steady >
           FALLING_SHARE * tuning->blocks[space->count + b] * (double)block_dimension(block);
}

bool metric_is_lagging(const struct sampler *sampler, struct tuning *tuning)
{
    for (size_t b = 0; b < sampler->model->space.count; b++)
        if (lags(sampler, tuning, b))
            return true;
    return false;
}

/* The potential's, along a step that moves this block alone. NaN if the step fails. */
static double measure_curvature(struct sampler *sampler, struct chain *chain, size_t b,
                                struct random *random)
{
    const struct space *space = &sampler->model->space;
    struct trajectory *trajectory = &sampler->trajectory;
    struct mechanics mechanics = chain_langevin_mechanics(sampler, chain);
    for (size_t other = 0; other < space->count; other++)
        sampler->probing_scales[other] = mechanics.scales[other] * (other == b ? 1 : AT_REST);
    mechanics.scales = sampler->probing_scales;
    mechanics.step_size = PROBING_STEP;
    mechanics.is_blind = false;
    mechanics.records_first_step = true;
    double energy;
    if (trajectory_begin(trajectory, &mechanics, chain->state, random, &energy) != OUTCOME_OK ||
        trajectory_step(trajectory, 1) != OUTCOME_OK)
        return NAN;
    trajectory->first.is_recorded = false;
    const size_t size = space->blocks[b].manifold.size, at = space->blocks[b].offset;
    const double *velocity = trajectory->first.velocity + at;
    return -vector_dot(size, trajectory->first.change + at, velocity) /
           (PROBING_STEP * mechanics.scales[b] * vector_dot(size, velocity, velocity));
}

/* A block that lags behind a falling chain feels a great force. Going by that it would get a small
 * scale, and so go on lagging, so it goes by the curvature. */
static double take_precision(struct sampler *sampler, struct chain *chain, size_t block,
                             struct random *random)
{
    const struct space *space = &sampler->model->space;
    const struct manifold *manifold = &space->blocks[block].manifold;
    struct tuning *tuning = chain->tuning;
    const double square = tuning->blocks[space->count + block] / tuning->observations;
    const bool is_behind = lags(sampler, tuning, block);
    tuning->blocks[space->count + block] = 0;
    if (manifold->type->is_flat)
        vector_clear(manifold->size, tuning_force_sums(tuning, sampler->settings, space, block));
    if (!is_behind)
        return square;
    const double curvature = measure_curvature(sampler, chain, block, random);
    return curvature > 0 ? fmin(fmax(curvature, LEAST_CURVATURE * square), square) : square;
}

void metric_set_width(struct tuning *tuning, const struct space *space, size_t block, double width)
{
    tuning->blocks[block] = boost_of(space, block) * width;
    tuning->blocks[space->count + block] = tuning->observations / (width * width);
}

double metric_update(struct sampler *sampler, struct chain *chain, struct random *random)
{
    struct tuning *tuning = chain->tuning;
    const struct space *space = &sampler->model->space;
    double *scales = tuning->blocks;
    double log_growth = 0, total = 0;
    for (size_t b = 0; b < space->count; b++) {
        const double dimension = (double)block_dimension(&space->blocks[b]);
        const double scale = boost_of(space, b) / sqrt(take_precision(sampler, chain, b, random));
        if (isnormal(scale)) {
            log_growth += dimension * log(scale / scales[b]);
            scales[b] = scale;
        }
        total += dimension;
    }
    tuning->observations = 0;
    return exp(log_growth / fmax(total, 1));
}
