#include "tempering/warmup.h"

#include "base/vector.h"
#include "tempering/ladder.h"
#include "tempering/mode_search.h"

#include <math.h>

/* An improper prior is no distribution, so the power path stops short of it. */
#define LEAST_IMPROPER_BETA 0.01

void warmup_lay_out(struct slot_table *table, const struct ensemble_settings *settings,
                    const struct model *model)
{
    double hottest = 0;
    if (settings->path == PATH_POWER && model->prior == PRIOR_IMPROPER)
        hottest = fmax(LEAST_IMPROPER_BETA, ldexp(2, -(int)table->rungs));
    for (size_t slot = 0; slot < table->ladders * table->rungs; slot++) {
        const size_t rung = slot % table->rungs;
        struct row_head *head = slot_table_row(table, slot).head;
        head->beta = settings->betas.values ? settings->betas.values[rung]
                                            : ladder_first_beta(rung, table->rungs, hottest);
        head->replica = (double)rung;
    }
}

/* To the draws of the ladder's first `rungs`, whose sums it uses up. */
static void fit_reference(struct slot_table *table, size_t ladder, size_t rungs, size_t length,
                          const struct model *model)
{
    const size_t first = ladder * table->rungs;
    double *means = slot_table_row(table, first).statistics;
    for (size_t rung = 1; rung < rungs; rung++)
        vector_add(table->reference_size, means, 1, slot_table_row(table, first + rung).statistics);
    vector_scale(table->reference_size, 1 / (double)(rungs * length), means);
    reference_family_of(model)->fit(model, means, slot_table_reference(table, ladder));
}

/* Hot rungs find short trajectories best, since most directions there are free and soon come round.
 * But replicas wait on the few slow directions along which a mode melts. So no rung takes fewer
 * steps than the colder half's geometric mean; with a rank for each rung, that costs no time. */
static void lengthen_hot_trajectories(struct slot_table *table, size_t ladder)
{
    const size_t first = ladder * table->rungs, half = table->rungs / 2;
    double log_steps = 0;
    for (size_t rung = 0; rung < half; rung++)
        log_steps += log(slot_table_row(table, first + rung).tuning->steps) / (double)half;
    for (size_t rung = half; rung < table->rungs; rung++) {
        struct tuning *tuning = slot_table_row(table, first + rung).tuning;
        tuning->steps = fmax(tuning->steps, exp(log_steps));
    }
}

/* Twice the barrier, in gaps, gives the most round trips for the work. */
static size_t wanted_rungs(const struct slot_table *table, size_t length)
{
    double barrier = 0;
    for (size_t ladder = 0; ladder < table->ladders; ladder++)
        barrier += ladder_barrier(table, ladder, length) / (double)table->ladders;
    const double most = fmin(2 * (double)table->rungs, MAX_RUNGS / (double)table->ladders);
    return (size_t)fmin(fmax(2, round(2 * barrier) + 1), most);
}

static enum status space_ladders(struct slot_table *table, size_t length,
                                 const struct ensemble_settings *settings,
                                 const struct model *model, struct error *error)
{
    const struct target hottest = {
        .model = model,
        .beta = slot_table_row(table, table->rungs - 1).head->beta,
        .family = settings->path == PATH_REFERENCE ? reference_family_of(model) : NULL,
    };
    const size_t rungs = settings->tunes_rungs ? wanted_rungs(table, length) : table->rungs;
    struct slot_table spaced;
    const enum status status = slot_table_create(
        &spaced, table->sampler, table->space, table->ladders, rungs, table->reference_size, error);
    if (status == STATUS_OK) {
        for (size_t ladder = 0; ladder < table->ladders; ladder++)
            ladder_space(table, &spaced, ladder, length, target_has_exact_draws(&hottest));
        vector_copy(table->ladders * table->reference_size, table->references, spaced.references);
        const struct slot_table old = *table;
        *table = spaced;
        spaced = old;
    }
    slot_table_free(&spaced);
    return status;
}

enum status warmup_revise(struct slot_table *table, const struct window *window,
                          const struct ensemble_settings *settings, const struct model *model,
                          struct error *error)
{
    for (size_t ladder = 0; ladder < table->ladders; ladder++) {
        if (window->tasks & END_EXPLORATION) {
            const size_t leaders = mode_search_sort(table, ladder, window->length);
            fit_reference(table, ladder, leaders, window->length, model);
            mode_search_spread(table, ladder, leaders);
        }
        if (window->tasks & CHOOSE_FIELDS && !settings->sampler.steps)
            lengthen_hot_trajectories(table, ladder);
        if (window->tasks & REFIT_REFERENCE)
            fit_reference(table, ladder, 1, window->length, model);
    }
    if (window->tasks & SPACE_LADDER)
        TRY(space_ladders(table, window->length, settings, model, error));
    slot_table_clear_sums(table);
    return STATUS_OK;
}
