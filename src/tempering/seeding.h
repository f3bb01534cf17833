/* Between the search and the ladders: what the one must find out for the other, and how the ladders
 * begin from what it found. */
#ifndef TEMPERING_SEEDING_H
#define TEMPERING_SEEDING_H

#include "search/ledger.h"
#include "tempering/settings.h"
#include "tempering/slot_table.h"

struct search_plan seeding_plan(const struct ensemble_settings *settings,
                                const struct model *model);

/* These are for a finished search. */
enum path_kind seeding_choose_path(const struct ensemble_settings *settings,
                                   const struct ledger *ledger);
size_t seeding_rungs(const struct ensemble_settings *settings, const struct ledger *ledger,
                     enum path_kind path);
/* Whether the chains are to leave their own starts for the modes. */
bool seeding_moves_chains(const struct ledger *ledger);
/* Collective. Gives each slot a draw of a mode, and perhaps that mode's tuning. On the path `modes`
 * those that could matter are planted in turn; else each comes as often as the masses say. */
void seeding_fill(struct slot_table *table, struct ledger *ledger, enum path_kind path,
                  bool takes_tunings, struct cluster *cluster);

#endif
