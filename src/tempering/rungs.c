#include "tempering/rungs.h"

#include "base/memory.h"
#include "base/vector.h"

#include <math.h>
#include <stdlib.h>

/* Slow, so that a level outlasts many swaps. */
#define LEVEL_DRIFT 0.02

enum status rungs_create(struct rungs *rungs, size_t count, const struct model *model,
                         struct error *error)
{
    *rungs = (struct rungs){.items = memory_allocate(count, sizeof(struct rung)),
                            .incoming = {state_allocate(model), state_allocate(model)}};
    if (!rungs->items || !rungs->incoming[0] || !rungs->incoming[1])
        return OUT_OF_MEMORY(error);
    for (; rungs->count < count; rungs->count++) {
        struct state *state = rungs->items[rungs->count].chain.state = state_allocate(model);
        if (!state)
            return OUT_OF_MEMORY(error);
    }
    return STATUS_OK;
}

void rungs_free(struct rungs *rungs)
{
    for (size_t i = 0; i < rungs->count; i++) {
        field_free(&rungs->items[i].chain.field);
        free(rungs->items[i].chain.state);
    }
    free(rungs->items);
    free(rungs->incoming[0]);
    free(rungs->incoming[1]);
    *rungs = (struct rungs){0};
}

double swap_ratio(double cold_beta, double cold_term, double hot_beta, double hot_term)
{
    const double log_ratio = (cold_beta - hot_beta) * (cold_term - hot_term);
    return isnan(log_ratio) ? 0 : exp(log_ratio);
}

static bool pairs_with_hotter(const struct rung *rung, size_t scan)
{
    return rung->chain.rung % 2 == scan % 2 && !isnan(rung->hotter_beta);
}

static bool pairs_with_colder(const struct rung *rung, size_t scan)
{
    return rung->chain.rung % 2 != scan % 2 && !isnan(rung->colder_beta);
}

static void advance(struct rung *rung, struct sampler *sampler, size_t scan)
{
    rung->transition = chain_advance(sampler, &rung->chain, scan);
    rung->tempered_term = target_tempered_term(&rung->chain.target, rung->chain.state);
    rung->swap_probability = NAN;
    rung->swapped = false;
}

/* Neal's (2020) Metropolis decision. The level is uniform on (-1, 1) whatever the states, as a
 * fresh draw would be, but it is kept: the drift and the division both preserve that law. */
static bool decide(double *level, double ratio, struct random random)
{
    if (*level == 0)
        *level = 2 * random_uniform(&random) - 1;
    *level += *level + LEVEL_DRIFT < 1 ? LEVEL_DRIFT : LEVEL_DRIFT - 2;
    if (fabs(*level) >= ratio)
        return false;
    *level /= ratio;
    return true;
}

/* The two levels change places whether or not the states do. So a low one accompanies a replica
 * from swap to swap, acceptances come in runs, and replicas turn back less often.
 *
 * Both ranks of a pair come to this with the same numbers, so neither need tell the other. */
static void offer_swap(struct rung *cold, struct rung *hot, uint64_t seed, size_t scan)
{
    const double ratio = swap_ratio(cold->chain.target.beta, cold->tempered_term,
                                    hot->chain.target.beta, hot->tempered_term);
    cold->swap_probability = fmin(ratio, 1);
    cold->swapped =
        decide(&hot->chain.state->swap_level, ratio,
               random_stream(seed, RANDOM_SWAP, cold->chain.ladder, cold->chain.rung, scan));
    if (!cold->swapped) {
        vector_swap(1, &cold->chain.state->swap_level, &hot->chain.state->swap_level);
        return;
    }
    struct state *state = cold->chain.state;
    cold->chain.state = hot->chain.state;
    hot->chain.state = state;
    vector_swap(1, &cold->tempered_term, &hot->tempered_term);
}

static void offer_remote_swap(struct rung *own, struct state **incoming, bool is_cold,
                              uint64_t seed, size_t scan)
{
    struct rung other = {
        .chain = {.ladder = own->chain.ladder,
                  .rung = is_cold ? own->chain.rung + 1 : own->chain.rung - 1,
                  .target.beta = is_cold ? own->hotter_beta : own->colder_beta,
                  .state = *incoming},
        .tempered_term = target_tempered_term(&own->chain.target, *incoming),
    };
    offer_swap(is_cold ? own : &other, is_cold ? &other : own, seed, scan);
    *incoming = other.chain.state;
}

/* A rung that pairs with another rank goes first and sends its whole state at once, swap or no
 * swap. The one message then travels while the other rungs work. */
void rungs_scan(struct rungs *rungs, struct sampler *sampler, struct cluster *cluster, size_t scan)
{
    if (rungs->count == 0)
        return;
    struct rung *ends[2] = {rungs->items, rungs->items + rungs->count - 1};
    const bool is_remote[2] = {pairs_with_colder(ends[0], scan), pairs_with_hotter(ends[1], scan)};
    for (size_t side = 0; side < 2; side++)
        if (is_remote[side]) {
            advance(ends[side], sampler, scan);
            cluster_start_exchange(cluster, cluster_rank(cluster) + 2 * side - 1,
                                   (const double *)ends[side]->chain.state,
                                   (double *)rungs->incoming[side], state_length(sampler->model));
        }
    for (size_t i = is_remote[0]; i < rungs->count - is_remote[1]; i++)
        advance(&rungs->items[i], sampler, scan);

    for (size_t i = 0; i + 1 < rungs->count; i++)
        if (pairs_with_hotter(&rungs->items[i], scan))
            offer_swap(&rungs->items[i], &rungs->items[i + 1], sampler->seed, scan);
    if (is_remote[0] || is_remote[1])
        cluster_finish_exchanges(cluster);
    for (size_t side = 0; side < 2; side++)
        if (is_remote[side])
            offer_remote_swap(ends[side], &rungs->incoming[side], side, sampler->seed, scan);
}
