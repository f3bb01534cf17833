#include "tempering/course.h"

#include "base/memory.h"
#include "base/vector.h"
#include "sampler/adaptation.h"
#include "search/weighing.h"
#include "tempering/seeding.h"
#include "tempering/warmup.h"
#include "tempering/warmup_review.h"

#include <math.h>
#include <stdlib.h>

enum {
    /* The first stretch of an automatic warm-up. On the path `modes` all rungs are much alike, and
     * the search has tuned them already. */
    FIRST_STRETCH = 1000,
    FIRST_STRETCH_OF_MODES = 400,
    MOST_EXTENSIONS = 3,
    MOST_REOPENINGS = 2,
};

static bool is_automatic(const struct ensemble *self)
{
    return self->settings->warmup == AUTOMATIC_WARMUP;
}

static void begin_stretch(struct ensemble *self, size_t length)
{
    self->course.start = (double)self->scans;
    self->course.length = (double)length;
    self->schedule = schedule_make(self->settings, self->scans, length);
}

static void take_references(struct ensemble *self)
{
    for (size_t ladder = 0; ladder < self->ladders; ladder++)
        vector_copy(self->table.reference_size, self->search.ledger.reference_parameters,
                    slot_table_reference(&self->table, ladder));
}

/* After a search that was reopened, the ladders keep their betas and tunings. */
static enum status seed(struct ensemble *self, struct error *error)
{
    struct ledger *ledger = &self->search.ledger;
    const bool is_first = self->course.reopenings == 0;
    if (is_first)
        self->course.path = seeding_choose_path(self->settings, ledger);
    if (is_first && ledger->plan.purpose == SEARCH_WEIGH) {
        TRY(slots_renew_table(self, seeding_rungs(self->settings, ledger, path_of(self)), error));
        warmup_lay_out(&self->table, self->settings, self->model, path_of(self));
    }
    if (is_first && is_automatic(self) && path_of(self) == PATH_MODES)
        begin_stretch(self, FIRST_STRETCH_OF_MODES);
    if (seeding_moves_chains(ledger))
        seeding_fill(&self->table, ledger, path_of(self), is_first, self->cluster);
    take_references(self);
    return slots_take_up(self, true, error);
}

enum status course_begin(struct ensemble *self, struct error *error)
{
    begin_stretch(self, is_automatic(self) ? FIRST_STRETCH : self->settings->warmup - self->scans);
    return search_begin(&self->search, error);
}

enum status course_search(struct ensemble *self, struct error *error)
{
    TRY(search_sweep(&self->search, error));
    return search_is_running(&self->search) ? STATUS_OK : seed(self, error);
}

static void observe(struct ensemble *self, const struct window *window, struct rung *rung,
                    struct row_head *head)
{
    struct chain *chain = &rung->chain;
    if (!target_has_exact_draws(&chain->target))
        adaptation_observe(&self->sampler, chain, self->scans, &rung->transition);
    head->scans_summed++;
    head->term_sum += rung->tempered_term;
    if (!isnan(rung->swap_probability)) {
        head->rejection_sum += 1 - rung->swap_probability;
        head->swaps_tried++;
    }
    const double potential = chain->rung == 0 ? posterior_potential(self, chain->state) : NAN;
    if (chain->rung == 0) {
        const double excess = potential - head->last_potential;
        head->potential_sum += excess;
        head->potential_square_sum += excess * excess;
    }
    if (path_of(self) != PATH_MODES || !(window->tasks & REVIEW || chain->rung == 0))
        return;
    const struct ledger *ledger = &self->search.ledger;
    const int mode = weighing_classify(ledger, chain->state->values);
    head->mode_sums[mode + 1]++;
    /* A broad part can hold a much deeper mode than its own, which is then a stray all the same. */
    if (mode >= 0 && chain->rung == 0 && window->tasks & REVIEW)
        head->mode_sums[0] += !weighing_is_covered(ledger, chain->state->values, potential);
}

static enum status tune_chains(struct ensemble *self, const struct window *window,
                               struct error *error)
{
    for (size_t i = 0; i < self->rungs.count && window->tasks & TUNE_METRICS; i++) {
        struct chain *chain = &self->rungs.items[i].chain;
        if (target_has_exact_draws(&chain->target))
            continue;
        if (window->tasks & CHOOSE_LENGTHS)
            TRY(adaptation_run_trials(&self->sampler, chain, self->scans, window->length,
                                      window->tasks & CHOOSE_FIELDS, error));
        adaptation_end_window(&self->sampler, chain, window->length);
    }
    return STATUS_OK;
}

/* A state that no part covers sinks to the coldest rungs, and stays there. */
static enum status reopen_search(struct ensemble *self, struct warmup_review *review,
                                 struct error *error)
{
    const struct slot_table *table = &self->table;
    const size_t size = table->space->size, count = review->has_strays ? 2 * table->ladders : 0;
    double *states = doubles_allocate(count * size);
    if (!states)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        vector_copy(size, slot_table_row(table, i / 2 * table->rungs + i % 2).q, states + i * size);
    review->failed[0] |= !review->has_failed_mode;
    weighing_discount(&self->search.ledger, review->is_light);
    self->course.reopenings++;
    const enum status status = search_reopen(&self->search, review->failed, states, count, error);
    free(states);
    TRY(status);
    /* It is over at once if it only had to lower some masses. */
    return search_is_running(&self->search) ? STATUS_OK : seed(self, error);
}

static enum status act_on(struct ensemble *self, struct warmup_review *review, struct error *error)
{
    /* No warm-up can make up for the modes that the hot end lacks. */
    if (path_of(self) == PATH_MODES && !self->search.ledger.head.is_saturated)
        return STATUS_OK;
    const size_t length = (size_t)self->course.length;
    if ((review->has_failed_mode || review->has_strays) &&
        self->course.reopenings < MOST_REOPENINGS) {
        if (is_automatic(self))
            begin_stretch(self, length);
        return reopen_search(self, review, error);
    }
    if (is_automatic(self) && (review->is_drifting || review->is_unsettled) &&
        self->course.extensions < MOST_EXTENSIONS) {
        self->course.extensions++;
        begin_stretch(self, 2 * length);
    }
    return STATUS_OK;
}

static enum status end_window(struct ensemble *self, struct window window, struct error *error)
{
    TRY(tune_chains(self, &window, error));
    slots_share(self);
    warmup_review_count(&self->table, &self->search.ledger);
    struct warmup_review review = {0};
    if (window.tasks & REVIEW)
        review = warmup_review(&self->table, self->settings, &self->search.ledger, path_of(self));
    const bool draws_exactly = slot_steps(self, self->table.rungs - 1) == 0;
    TRY(warmup_revise(&self->table, &window, self->settings, draws_exactly, error));
    TRY(slots_take_up(self, true, error));
    slots_share(self);
    return act_on(self, &review, error);
}

enum status course_learn(struct ensemble *self, struct error *error)
{
    const struct window *window = schedule_find(&self->schedule, self->scans);
    for (size_t i = 0; window && i < self->rungs.count; i++)
        observe(self, window, &self->rungs.items[i], held_row(self, i).head);
    self->scans++;
    return window && window->end == self->scans ? end_window(self, *window, error) : STATUS_OK;
}
