#include "search/overlaps.h"

#include "base/vector.h"
#include "search/catalogue.h"
#include "search/separation.h"
#include "search/weighing.h"

#include <math.h>

enum {
    LEAST_OWN_DRAWS = KEPT_DRAWS / 4,
    MOST_SHOULDERS = 3,
    LEAST_COPIES = 3,
};

/* In spreads of the potential: about three errors of the difference of two modes' means. */
#define SAME_POTENTIAL 0.5

bool overlaps_merge_hidden(struct ledger *ledger)
{
    for (size_t k = ledger_mode_count(ledger); k-- > 0;) {
        const struct found_mode mode = ledger_mode(ledger, k);
        size_t votes[MOST_MODES] = {0}, winner = k;
        for (size_t t = 0; t < KEPT_DRAWS && mode.head->weight > 0; t++) {
            const int label =
                weighing_classify(ledger, mode.sample.draws + t * ledger->plan.model->space.size);
            if (label >= 0 && ++votes[label] > votes[winner])
                winner = (size_t)label;
        }
        if (winner != k && votes[k] < LEAST_OWN_DRAWS) {
            catalogue_merge(ledger, k, winner);
            return true;
        }
    }
    return false;
}

static size_t find_strays(struct ledger *ledger, size_t *strays)
{
    size_t count = 0;
    for (size_t start = 0; start < (size_t)ledger->head.launched && count < KEPT_DRAWS; start++) {
        struct start_entry *entry = &ledger->starts[start];
        const double *end = ledger_end(ledger, start);
        if (entry->mode >= 0 && entry->stray_tries < 2 &&
            ledger_mode(ledger, (size_t)entry->mode).head->greatest_share > MATTERING_SHARE &&
            !weighing_is_covered(ledger, end, potential_at(ledger, end))) {
            entry->stray_tries++;
            strays[count++] = start;
        }
    }
    return count;
}

enum status overlaps_add_shoulder(struct ledger *ledger, size_t *mode, struct error *error)
{
    *mode = NO_MODE;
    if (ledger->plan.is_brief || ledger->head.shoulders >= MOST_SHOULDERS ||
        ledger_mode_count(ledger) == MOST_MODES)
        return STATUS_OK;
    size_t strays[KEPT_DRAWS];
    const size_t count = find_strays(ledger, strays), size = ledger->plan.model->space.size;
    if (count == 0)
        return STATUS_OK;
    ledger->head.shoulders++;
    *mode = ledger_mode_count(ledger);
    TRY(ledger_set_mode_count(ledger, *mode + 1, error));
    const struct found_mode shoulder = ledger_mode(ledger, *mode);
    const struct found_mode parent = ledger_mode(ledger, (size_t)ledger->starts[strays[0]].mode);
    *shoulder.head = (struct mode_head){
        .first_start = (double)strays[0], .score = parent.head->score, .is_shoulder = true};
    ledger_copy_sample(ledger, parent.sample, shoulder.sample);
    for (size_t t = 0; t < KEPT_DRAWS; t++)
        vector_copy(size, ledger_end(ledger, strays[t % count]), shoulder.sample.draws + t * size);
    return STATUS_OK;
}

static bool may_have_symmetries(const struct model *model)
{
    bool may = false;
    for (size_t b = 0; b < model->space.count; b++)
        may |= !model->space.blocks[b].manifold.type->is_flat;
    for (size_t v = 0; v < model->variable_count; v++)
        may |= model->variables[v].is_unidentified;
    return may;
}

bool overlaps_are_copies(const struct ledger *ledger)
{
    if (ledger->family != &general_modes || !may_have_symmetries(ledger->plan.model))
        return false;
    const struct found_mode first = ledger_mode(ledger, 0);
    const double spread = moments_of(first.sample.values, 1, KEPT_DRAWS).spread;
    size_t alike = 0;
    for (size_t k = 0; k < ledger_mode_count(ledger); k++) {
        const struct mode_head *head = ledger_mode(ledger, k).head;
        alike += head->progress == MODE_WEIGHED && head->is_shoulder == 0 &&
                 fabs(head->potential - first.head->potential) < SAME_POTENTIAL * spread;
    }
    return alike >= LEAST_COPIES;
}
