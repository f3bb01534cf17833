/* The end of exploration, in which every rung searched for a mode by itself, at beta = 1. */
#ifndef TEMPERING_MODE_SEARCH_H
#define TEMPERING_MODE_SEARCH_H

#include "tempering/slot_table.h"

/* Sorts a ladder's explorers by their mean potential over the last `length` scans, and returns how
 * many of them came near enough to the lowest to be taken for draws of the posterior. */
size_t mode_search_sort(struct slot_table *table, size_t ladder, size_t length);

/* Shares the first `leaders` explorers' states and tunings among all rungs. A state melts quickly
 * on a hot rung, whereas one from a poor mode would linger on a cold rung for thousands of scans.
 */
void mode_search_spread(struct slot_table *table, size_t ladder, size_t leaders);

#endif
