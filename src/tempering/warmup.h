/* What warm-up does to whole ladders at the end of a window. It works on a shared table, so every
 * rank comes to the same result by itself. */
#ifndef TEMPERING_WARMUP_H
#define TEMPERING_WARMUP_H

#include "tempering/schedule.h"
#include "tempering/slot_table.h"

/* Sets the betas and the replicas of a new table. */
void warmup_lay_out(struct slot_table *table, const struct ensemble_settings *settings,
                    const struct model *model, enum path_kind path);

/* From the sums of the window. */
size_t warmup_wanted_rungs(const struct slot_table *table);

/* May replace the table by one with another number of rungs. Leaves its sums cleared. The hottest
 * rung has no tuning if it `draws_exactly`. */
enum status warmup_revise(struct slot_table *table, const struct window *window,
                          const struct ensemble_settings *settings, bool draws_exactly,
                          struct error *error);

#endif
