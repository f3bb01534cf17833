#include "sampler/transition.h"

#include "base/vector.h"
#include "sampler/kinetic.h"

#include <math.h>

/* A chance of acceptance. */
#define HOPELESS 1e-3
/* Of the step size. */
#define RETRY_SHARE 0.25

/* Keeps the fresh momentum's direction, and returns the change in its energy. The state's kinetic
 * energy is independent of its position, and has one law on all rungs, so swaps may carry it. */
static double reflect_energy(struct trajectory *trajectory, struct state *state,
                             struct random *random)
{
    const struct space *space = &trajectory->mechanics.target.model->space;
    const double fresh = trajectory_kinetic_energy(trajectory);
    state->kinetic_energy =
        kinetic_reflect(state->kinetic_energy, fresh, space->size - space->constraints, random);
    vector_scale(trajectory->size, sqrt(state->kinetic_energy / fresh), trajectory->point.p);
    return state->kinetic_energy - fresh;
}

static void settle(struct trajectory *trajectory, struct state *state)
{
    trajectory_settle(trajectory, state);
    if (trajectory->mechanics.reflects_energy)
        state->kinetic_energy = trajectory_kinetic_energy(trajectory);
}

/* Where a trajectory ends, and how likely that is to be accepted. */
struct proposal {
    enum outcome outcome;
    double energy, acceptance;
    bool is_hopeless; /* as it is if the steps are unstable */
};

static struct proposal propose(struct trajectory *trajectory, size_t steps, int direction,
                               double start_energy, size_t *steps_taken)
{
    struct proposal end = {0};
    for (size_t step = 0; step < steps && end.outcome == OUTCOME_OK; step++, ++*steps_taken)
        end.outcome = trajectory_step(trajectory, direction);
    if (end.outcome == OUTCOME_OK)
        end.outcome = trajectory_energy(trajectory, &end.energy);
    if (end.outcome == OUTCOME_OK)
        end.acceptance = end.energy < start_energy ? 1 : exp(start_energy - end.energy);
    end.is_hopeless = end.outcome != OUTCOME_NOT_FINITE && end.acceptance < HOPELESS;
    return end;
}

/* Delayed rejection: the same momentum again, with shorter steps. The move
 * back would be tried only if full steps were hopeless from the far end too, so that is checked. */
static void retry(struct trajectory *trajectory, const struct mechanics *mechanics, size_t steps,
                  int direction, struct random *random, struct state *state,
                  struct transition *result)
{
    struct mechanics shorter = *mechanics;
    shorter.step_size *= RETRY_SHARE;
    if (trajectory_restart(trajectory, &shorter, state) != OUTCOME_OK)
        return;
    const struct proposal end =
        propose(trajectory, steps, direction, result->energy, &result->steps);
    const double level = random_uniform(random) * (1 - result->acceptance);
    const double ratio = end.outcome == OUTCOME_OK ? exp(result->energy - end.energy) : 0;
    if (level >= ratio)
        return;

    struct state *candidate = trajectory->spare;
    const size_t length = state_length(mechanics->target.model);
    vector_copy(length, (const double *)state, (double *)candidate);
    settle(trajectory, candidate);
    trajectory_keep_momentum(trajectory);
    if (trajectory_restart(trajectory, mechanics, candidate) != OUTCOME_OK)
        return;
    const struct proposal back = propose(trajectory, steps, -direction, end.energy, &result->steps);
    if (back.is_hopeless && level < ratio * (1 - back.acceptance)) {
        vector_copy(length, (const double *)candidate, (double *)state);
        result->energy = end.energy;
    }
}

struct transition transition_fixed(struct trajectory *trajectory, const struct mechanics *mechanics,
                                   size_t steps, struct random *random, struct state *state)
{
    struct transition result = {0};
    result.outcome = trajectory_begin(trajectory, mechanics, state, random, &result.energy);
    if (result.outcome != OUTCOME_OK)
        return result;
    if (mechanics->reflects_energy)
        result.energy += reflect_energy(trajectory, state, random);
    if (mechanics->retries)
        trajectory_keep_momentum(trajectory);
    /* The random sign, and not a flip of the momentum, gives detailed balance in a field: the
     * paper's Theorem 1. */
    const int direction = random_bits(random) & 1 ? 1 : -1;
    const struct proposal end = propose(trajectory, steps, direction, result.energy, &result.steps);
    result.outcome = end.outcome;
    result.acceptance = end.acceptance;
    result.is_divergent = end.outcome == OUTCOME_OK && !mechanics->is_blind &&
                          end.energy - result.energy > DIVERGENCE;
    if (end.outcome == OUTCOME_OK && random_uniform(random) < end.acceptance) {
        settle(trajectory, state);
        result.energy = end.energy;
    } else if (mechanics->retries && end.is_hopeless) {
        retry(trajectory, mechanics, steps, direction, random, state, &result);
    }
    return result;
}
