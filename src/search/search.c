#include "search/search.h"

#include "base/memory.h"
#include "base/vector.h"
#include "sampler/adaptation.h"
#include "search/stages.h"
#include "search/starts.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    /* A searcher does not live long enough to repay a larger dense L. */
    LARGEST_DENSE_FIELD = 64,
    /* A searcher that takes over a tuning trusts its step size as after this many crossings. */
    INHERITED_CROSSINGS = 8,
    /* A new start takes the length of its trajectories from the best mode, but has far to fall. */
    LEAST_STEPS = 6,
};

enum status search_create(struct search *search, const struct search_plan *plan,
                          struct cluster *cluster, struct error *error)
{
    const size_t ranks = cluster_size(cluster), rank = cluster_rank(cluster);
    *search = (struct search){.cluster = cluster,
                              .settings = *plan->sampler,
                              .first = memory_allocate(ranks + 1, sizeof(size_t))};
    if (!search->first)
        return OUT_OF_MEMORY(error);
    for (size_t r = 0; r <= ranks; r++)
        search->first[r] = (r * plan->searchers + ranks - 1) / ranks;
    if (search->settings.structure == FIELD_DENSE &&
        plan->model->space.size > LARGEST_DENSE_FIELD) {
        search->settings.structure = FIELD_PAIRED;
        search->settings.matrix = (struct matrix){0};
        search->settings.strength = NAN;
    }
    TRY(ledger_create(&search->ledger, plan, search->first[rank], search->first[rank + 1], error));
    const size_t count = search->first[rank + 1] - search->first[rank];
    search->chains = memory_allocate(count, sizeof(struct chain));
    if (!search->chains)
        return OUT_OF_MEMORY(error);
    for (; search->chain_count < count; search->chain_count++) {
        struct state *state = search->chains[search->chain_count].state =
            state_allocate(plan->model);
        if (!state)
            return OUT_OF_MEMORY(error);
    }
    if (count == 0)
        return STATUS_OK;
    return sampler_create(&search->sampler, &search->settings, plan->model, plan->seed, error);
}

void search_free(struct search *search)
{
    for (size_t i = 0; i < search->chain_count; i++) {
        field_free(&search->chains[i].field);
        free(search->chains[i].state);
    }
    free(search->chains);
    free(search->first);
    sampler_free(&search->sampler);
    ledger_free(&search->ledger);
    *search = (struct search){0};
}

static struct searcher held(const struct search *search, size_t index)
{
    return ledger_searcher(&search->ledger, search->first[cluster_rank(search->cluster)] + index);
}

/* Brings this rank's searchers to life from the ledger. */
static enum status wake(struct search *search, struct error *error)
{
    const struct ledger *ledger = &search->ledger;
    const struct model *model = ledger->plan.model;
    const enum search_stage stage = (enum search_stage)ledger->head.stage;
    if (stage == STAGE_WEIGH)
        search->reference =
            mixture_of_one(model, PART_OF_MODE,
                           ledger_mode(ledger, (size_t)ledger->head.subject).part, ledger->work);
    else
        search->reference =
            mixture_of_one(model, PART_REFERENCE, ledger->reference_parameters, ledger->work);
    for (size_t i = 0; i < search->chain_count && stage != STAGE_DONE; i++) {
        const struct searcher searcher = held(search, i);
        struct chain *chain = &search->chains[i];
        if (!searcher.head->is_active)
            continue;
        chain->ladder = SEARCH_LADDER;
        chain->rung = (size_t)searcher.head->start;
        chain->is_tempered = ledger->plan.purpose == SEARCH_WEIGH;
        chain->target = (struct target){model, searcher.head->beta,
                                        stage >= STAGE_WEIGH ? &search->reference : NULL};
        chain->tuning = searcher.sample.tuning;
        chain->state->kinetic_energy = searcher.head->kinetic_energy;
        vector_copy(model->space.size, searcher.q, chain->state->values);
        state_evaluate(chain->state, model);
        TRY(chain_make_field(&search->sampler, chain, error));
        TRY(field_set_turn(&chain->field, chain->tuning->turn, error));
    }
    return STATUS_OK;
}

static void collect(struct search *search)
{
    for (size_t i = 0; i < search->chain_count; i++) {
        const struct searcher searcher = held(search, i);
        if (!searcher.head->is_active)
            continue;
        searcher.head->kinetic_energy = search->chains[i].state->kinetic_energy;
        vector_copy(search->ledger.plan.model->space.size, search->chains[i].state->values,
                    searcher.q);
    }
    ledger_collect_searchers(&search->ledger, search->cluster, search->first);
}

/* Rank 0 alone decides, so that nodes whose LAPACK rounds differently cannot disagree. */
static bool decides(const struct search *search)
{
    return cluster_rank(search->cluster) == 0;
}

static enum status follow(struct search *search, enum status decided, struct error *error)
{
    TRY(cluster_agree(search->cluster, decided, error));
    TRY(ledger_broadcast(&search->ledger, search->cluster, search->first, error));
    return cluster_agree(search->cluster, wake(search, error), error);
}

enum status search_begin(struct search *search, struct error *error)
{
    return follow(search, decides(search) ? stages_begin(&search->ledger, error) : STATUS_OK,
                  error);
}

enum status search_reopen(struct search *search, const bool *failed, const double *states,
                          size_t count, struct error *error)
{
    struct ledger *ledger = &search->ledger;
    for (size_t k = 0; k < ledger_mode_count(ledger); k++)
        if (failed[k]) {
            ledger_mode(ledger, k).head->progress = MODE_FOUND;
            ledger_mode(ledger, k).head->refits++;
        }
    return follow(search, decides(search) ? stages_reopen(ledger, states, count, error) : STATUS_OK,
                  error);
}

static enum status begin_leg(struct search *search, struct chain *chain, struct searcher searcher,
                             struct error *error)
{
    const struct ledger *ledger = &search->ledger;
    if (ledger->head.stage != STAGE_FIND) {
        chain->tuning->crossings = INHERITED_CROSSINGS;
    } else if (searcher.head->legs == 0) {
        adaptation_begin(&search->sampler, chain);
        if (!search->settings.steps && ledger_mode_count(ledger) > 0)
            chain->tuning->steps = fmax(ledger_mode(ledger, 0).sample.tuning->steps, LEAST_STEPS);
        chain->tuning->angle = ledger->starts[(size_t)searcher.head->start].angle;
    }
    return chain_align_field(&search->sampler, chain, error);
}

/* A new chain's scales change fastest, so its first windows are short. The first chains try other
 * lengths of their trajectories, and so does one that is slow to settle or to meet the others. */
static enum status learn(struct search *search, struct chain *chain, struct searcher searcher,
                         size_t done, size_t length, struct error *error)
{
    const struct ledger *ledger = &search->ledger;
    const bool finds = ledger->head.stage == STAGE_FIND;
    const bool is_early = finds && searcher.head->legs == 0 && done >= 4 && !(done & (done - 1));
    if (!is_early && done < length)
        return STATUS_OK;
    const size_t legs = (size_t)searcher.head->legs;
    const bool is_pioneer = (size_t)searcher.head->start < ledger->plan.searchers && legs == 2;
    if (finds
            ? done == length && (is_pioneer || (legs % 3 == 0 && !stages_is_over(ledger, searcher)))
            : ledger->head.stage == STAGE_CONFIRM)
        TRY(adaptation_run_trials(&search->sampler, chain, (size_t)ledger->head.sweeps, done, false,
                                  error));
    if (ledger->head.stage <= STAGE_CONFIRM)
        adaptation_end_window(&search->sampler, chain, done);
    return chain_align_field(&search->sampler, chain, error);
}

/* Draws that are to be fitted or weighed come from a chain that has stopped adapting. */
static enum status advance(struct search *search, struct chain *chain, struct searcher searcher,
                           struct leg leg, struct error *error)
{
    const struct ledger *ledger = &search->ledger;
    const size_t sweep = (size_t)ledger->head.sweeps, done = (size_t)ledger->head.leg_sweeps + 1;
    const size_t length = leg.burn + KEPT_DRAWS * leg.stride, size = ledger->plan.model->space.size;
    if (done == 1)
        TRY(begin_leg(search, chain, searcher, error));
    const struct transition transition = chain_advance(&search->sampler, chain, sweep);
    if (ledger->head.stage <= STAGE_CONFIRM || done <= leg.burn)
        adaptation_observe(&search->sampler, chain, sweep, &transition);
    if (done > leg.burn && (done - leg.burn) % leg.stride == 0) {
        const size_t kept = (done - leg.burn) / leg.stride - 1;
        const struct state *state = chain->state;
        vector_copy(size, state->values, searcher.sample.draws + kept * size);
        searcher.sample.values[kept] =
            chain->target.reference
                ? target_tempered_term(&chain->target, state)
                : target_potential(&chain->target, state->values, state->log_likelihood);
    }
    searcher.head->legs += done == length;
    return learn(search, chain, searcher, done, length, error);
}

enum status search_sweep(struct search *search, struct error *error)
{
    struct ledger *ledger = &search->ledger;
    const struct leg leg = stages_leg(ledger);
    for (size_t i = 0; i < search->chain_count; i++)
        if (held(search, i).head->is_active)
            TRY(advance(search, &search->chains[i], held(search, i), leg, error));
    ledger->head.sweeps++;
    if ((size_t)++ledger->head.leg_sweeps < leg.burn + KEPT_DRAWS * leg.stride)
        return STATUS_OK;
    collect(search);
    return follow(search, decides(search) ? stages_end_leg(ledger, error) : STATUS_OK, error);
}

enum status search_save(struct search *search, bool is_warm, struct archive *saved,
                        struct error *error)
{
    if (search_is_running(search))
        collect(search);
    return ledger_save(&search->ledger, is_warm, saved, error);
}

enum status search_load(struct search *search, bool is_warm, const struct archive *saved,
                        struct error *error)
{
    return follow(search,
                  decides(search) ? ledger_load(&search->ledger, is_warm, saved, error) : STATUS_OK,
                  error);
}

void search_describe(const struct search *search, char *words, size_t size)
{
    const struct ledger_head *head = &search->ledger.head;
    if (head->is_at_hot_end)
        snprintf(words, size, "checking that the hot end mixes");
    else if (head->stage <= STAGE_CONFIRM)
        snprintf(words, size, "searching for modes: %.0f from %.0f starts", head->mode_count,
                 head->launched);
    else if (head->stage == STAGE_COMPARE)
        snprintf(words, size, "comparing the paths");
    else
        snprintf(words, size, "weighing mode %.0f of %.0f", head->subject + 1, head->mode_count);
}
