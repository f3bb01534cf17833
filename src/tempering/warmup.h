/* What warm-up does to whole ladders at the end of a window. It works on a shared table, so every
 * rank comes to the same result by itself. */
#ifndef TEMPERING_WARMUP_H
#define TEMPERING_WARMUP_H

#include "tempering/schedule.h"
#include "tempering/slot_table.h"

/* Sets the betas and the replicas of a new table. */
void warmup_lay_out(struct slot_table *table, const struct ensemble_settings *settings,
                    const struct model *model);

/* May replace the table by one with another number of rungs. Leaves its sums cleared. */
enum status warmup_revise(struct slot_table *table, const struct window *window,
                          const struct ensemble_settings *settings, const struct model *model,
                          struct error *error);

#endif
