#include "tempering/warmup.h"

#include "base/vector.h"
#include "tempering/ladder.h"

#include <math.h>

/* An improper prior is no distribution, so the power path stops short of it. */
#define LEAST_IMPROPER_BETA 0.01
#define LEAST_SHARE_OF_COLDEST 0.7

void warmup_lay_out(struct slot_table *table, const struct ensemble_settings *settings,
                    const struct model *model, enum path_kind path)
{
    double hottest = 0;
    if (path == PATH_POWER && model->prior == PRIOR_IMPROPER)
        hottest = fmax(LEAST_IMPROPER_BETA, ldexp(2, -(int)table->rungs));
    for (size_t slot = 0; slot < table->ladders * table->rungs; slot++) {
        const size_t rung = slot % table->rungs;
        struct row_head *head = slot_table_row(table, slot).head;
        if (settings->betas.values)
            head->beta = settings->betas.values[rung];
        else if (path == PATH_MODES)
            head->beta = 1 - (double)rung / (double)(table->rungs - 1);
        else
            head->beta = ladder_first_beta(rung, table->rungs, hottest);
        head->replica = (double)rung;
    }
}

/* Rungs swap in step, so a scan takes as long as its longest trajectory, and all may as well be
 * that long. Hot rungs find short ones best, since most directions there are free and soon come
 * round, but replicas wait on the few slow directions along which a mode melts. So the colder half
 * decides, over all ladders, and rung 0 gives up little. */
static void even_out_trajectories(struct slot_table *table)
{
    const size_t half = table->rungs / 2, slots = table->ladders * table->rungs;
    double colder = 0, coldest = 0;
    for (size_t slot = 0; slot < slots; slot++) {
        const double log_steps = log(slot_table_row(table, slot).tuning->steps);
        colder += slot % table->rungs < half ? log_steps / (double)(half * table->ladders) : 0;
        coldest += slot % table->rungs == 0 ? log_steps / (double)table->ladders : 0;
    }
    for (size_t slot = 0; slot < slots; slot++)
        slot_table_row(table, slot).tuning->steps =
            fmax(exp(colder), LEAST_SHARE_OF_COLDEST * exp(coldest));
}

/* Twice the barrier, in gaps, gives the most round trips for the work. */
size_t warmup_wanted_rungs(const struct slot_table *table)
{
    double barrier = 0;
    for (size_t ladder = 0; ladder < table->ladders; ladder++)
        barrier += ladder_barrier(table, ladder) / (double)table->ladders;
    const double most = fmin(2 * (double)table->rungs, MAX_RUNGS / (double)table->ladders);
    return (size_t)fmin(fmax(2, round(2 * barrier) + 1), most);
}

static enum status space_ladders(struct slot_table *table, size_t rungs, bool draws_exactly,
                                 struct error *error)
{
    struct slot_table spaced;
    const enum status status = slot_table_create(
        &spaced, table->sampler, table->space, table->ladders, rungs, table->reference_size, error);
    if (status == STATUS_OK) {
        for (size_t ladder = 0; ladder < table->ladders; ladder++)
            ladder_space(table, &spaced, ladder, draws_exactly);
        vector_copy(table->ladders * table->reference_size, table->references, spaced.references);
        const struct slot_table old = *table;
        *table = spaced;
        spaced = old;
    }
    slot_table_free(&spaced);
    return status;
}

enum status warmup_revise(struct slot_table *table, const struct window *window,
                          const struct ensemble_settings *settings, bool draws_exactly,
                          struct error *error)
{
    if (window->tasks & CHOOSE_FIELDS && !settings->sampler.steps && table->rungs > 1)
        even_out_trajectories(table);
    if (window->tasks & SPACE_LADDER)
        TRY(space_ladders(table, settings->tunes_rungs ? warmup_wanted_rungs(table) : table->rungs,
                          draws_exactly, error));
    slot_table_clear_sums(table);
    return STATUS_OK;
}
