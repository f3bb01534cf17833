#include "sampler/transition.h"

#include "base/vector.h"
#include "sampler/kinetic.h"

#include <math.h>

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

struct transition transition_fixed(struct trajectory *trajectory, const struct mechanics *mechanics,
                                   size_t steps, struct random *random, struct state *state)
{
    struct transition result = {0};
    result.outcome = trajectory_begin(trajectory, mechanics, state, random, &result.energy);
    if (mechanics->reflects_energy && result.outcome == OUTCOME_OK)
        result.energy += reflect_energy(trajectory, state, random);
    /* The random sign, and not a flip of the momentum, gives detailed balance in a field: the
     * paper's Theorem 1. */
    const int direction = random_bits(random) & 1 ? 1 : -1;
    for (; result.steps < steps && result.outcome == OUTCOME_OK; result.steps++)
        result.outcome = trajectory_step(trajectory, direction);

    double energy = 0;
    if (result.outcome == OUTCOME_OK)
        result.outcome = trajectory_energy(trajectory, &energy);
    if (result.outcome != OUTCOME_OK)
        return result;
    result.is_divergent = !mechanics->is_blind && energy - result.energy > DIVERGENCE;
    result.acceptance = energy < result.energy ? 1 : exp(result.energy - energy);
    if (random_uniform(random) < result.acceptance) {
        trajectory_settle(trajectory, state);
        result.energy = energy;
        if (mechanics->reflects_energy)
            state->kinetic_energy = trajectory_kinetic_energy(trajectory);
    }
    return result;
}
