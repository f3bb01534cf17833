/* Whether the longest window of warm-up shows ladders that are ready to sample. It reads a shared
 * table, so every rank comes to the same result by itself. */
#ifndef TEMPERING_WARMUP_REVIEW_H
#define TEMPERING_WARMUP_REVIEW_H

#include "search/ledger.h"
#include "tempering/settings.h"
#include "tempering/slot_table.h"

struct warmup_review {
    bool is_drifting;  /* a cold chain's potential is still on its way */
    bool is_unsettled; /* a ladder has a gap, or is far from its right length */
    /* Of the heavy modes that some rung never held, so that no replica can have crossed: those
     * whose planted replicas soon left, and the others, whose parts have failed. */
    bool is_light[MOST_MODES], failed[MOST_MODES];
    bool has_failed_mode;
    bool has_strays; /* rung 0 was often in none of the modes */
};

/* Adds a window's scans at rung 0 to those that each planted mode has held. */
void warmup_review_count(const struct slot_table *table, struct ledger *ledger);

struct warmup_review warmup_review(const struct slot_table *table,
                                   const struct ensemble_settings *settings,
                                   const struct ledger *ledger, enum path_kind path);

#endif
