#include "sampler/transition.h"

#include "base/vector.h"
#include "sampler/kinetic.h"

#include <math.h>

static double kinetic_energy(const struct walker *walker)
{
    return vector_dot(walker->size, walker->point.p, walker->point.p) / 2;
}

/* Keeps the fresh momentum's direction, and returns the change in its energy. The state's kinetic
 * energy is independent of its position, and has one law on all rungs, so swaps may carry it. */
static double reflect_energy(struct walker *walker, struct state *state, struct random *random)
{
    const struct space *space = &walker->mechanics.target.model->space;
    const double fresh = kinetic_energy(walker);
    state->kinetic_energy =
        kinetic_reflect(state->kinetic_energy, fresh, space->size - space->constraints, random);
    vector_scale(walker->size, sqrt(state->kinetic_energy / fresh), walker->point.p);
    return state->kinetic_energy - fresh;
}

struct transition transition_fixed(struct walker *walker, const struct mechanics *mechanics,
                                   size_t steps, struct random *random, struct state *state)
{
    struct transition result = {0};
    result.outcome = walker_begin(walker, mechanics, state, random, &result.energy);
    if (mechanics->reflects_energy && result.outcome == OUTCOME_OK)
        result.energy += reflect_energy(walker, state, random);
    /* The random sign, and not a flip of the momentum, gives detailed balance in a field. */
    const int direction = random_bits(random) & 1 ? 1 : -1;
    for (; result.steps < steps && result.outcome == OUTCOME_OK; result.steps++)
        result.outcome = walker_step(walker, direction);

    double energy = 0;
    if (result.outcome == OUTCOME_OK)
        result.outcome = walker_energy(walker, &energy);
    if (result.outcome != OUTCOME_OK)
        return result;
    result.is_divergent = !mechanics->is_blind && energy - result.energy > DIVERGENCE;
    result.acceptance = energy < result.energy ? 1 : exp(result.energy - energy);
    if (random_uniform(random) < result.acceptance) {
        walker_settle(walker, state);
        result.energy = energy;
        if (mechanics->reflects_energy)
            state->kinetic_energy = kinetic_energy(walker);
    }
    return result;
}
