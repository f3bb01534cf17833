#include "tempering/warmup_review.h"

#include "tempering/warmup.h"

#include <math.h>

#define HEAVY_SHARE 0.1
/* A part leaves out some of its own mode, where that has a tail or another order of factors. */
#define STRAY_SHARE 0.25
/* As a share of the window. */
#define BRIEF_STAY 0.2
#define GREATEST_REJECTION 0.9
#define LENGTH_TOLERANCE 0.3

/* By more than the potential's own spread, which no error of a window's mean comes near. */
static bool is_drifting(const struct row_head *head)
{
    const double mean = head->potential_sum / head->scans_summed;
    const double variance = head->potential_square_sum / head->scans_summed - mean * mean;
    return fabs(mean) > fmax(sqrt(fmax(variance, 0)), 0.5);
}

static bool is_unsettled(const struct slot_table *table, const struct ensemble_settings *settings)
{
    if (table->rungs == 1 || !settings->tunes_rungs)
        return false;
    for (size_t slot = 0; slot < table->ladders * table->rungs; slot++) {
        const struct row_head *head = slot_table_row(table, slot).head;
        if (head->rejection_sum > GREATEST_REJECTION * head->swaps_tried)
            return true;
    }
    const double rungs = (double)table->rungs;
    return fabs((double)warmup_wanted_rungs(table) - rungs) > LENGTH_TOLERANCE * rungs + 1;
}

/* Over all ladders. `place` is one more than the mode. */
static double share_of_scans(const struct slot_table *table, size_t rung, size_t place)
{
    double share = 0;
    for (size_t ladder = 0; ladder < table->ladders; ladder++) {
        const struct row_head *head = slot_table_row(table, ladder * table->rungs + rung).head;
        share += head->mode_sums[place] / head->scans_summed / (double)table->ladders;
    }
    return share;
}

void warmup_review_count(const struct slot_table *table, struct ledger *ledger)
{
    for (size_t k = 0; k < ledger_mode_count(ledger); k++)
        ledger_mode(ledger, k).head->held +=
            share_of_scans(table, 0, k + 1) * slot_table_row(table, 0).head->scans_summed;
}

struct warmup_review warmup_review(const struct slot_table *table,
                                   const struct ensemble_settings *settings,
                                   const struct ledger *ledger, enum path_kind path)
{
    struct warmup_review review = {.is_unsettled = is_unsettled(table, settings)};
    for (size_t ladder = 0; ladder < table->ladders; ladder++)
        review.is_drifting |= is_drifting(slot_table_row(table, ladder * table->rungs).head);
    if (path != PATH_MODES)
        return review;
    review.has_strays = share_of_scans(table, 0, 0) > STRAY_SHARE;
    const double brief = BRIEF_STAY * slot_table_row(table, 0).head->scans_summed;
    for (size_t k = 0; k < ledger_mode_count(ledger); k++) {
        const struct mode_head *mode = ledger_mode(ledger, k).head;
        bool has_gap = false;
        for (size_t rung = 0; rung < table->rungs && mode->weight > 0; rung++)
            has_gap |= mode->share > HEAVY_SHARE && share_of_scans(table, rung, k + 1) == 0;
        review.is_light[k] = has_gap && !review.has_strays && mode->held < brief;
        review.failed[k] = has_gap && !review.is_light[k];
        review.has_failed_mode |= has_gap;
    }
    return review;
}
