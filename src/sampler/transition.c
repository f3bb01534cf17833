#include "sampler/transition.h"

#include <math.h>

struct transition transition_fixed(struct walker *walker, const struct mechanics *mechanics,
                                   size_t steps, struct random *random, struct state *state)
{
    struct transition result = {0};
    result.outcome = walker_begin(walker, mechanics, state, random, &result.energy);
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
    }
    return result;
}
