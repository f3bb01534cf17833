/* The end of exploration, in which every rung searched for a mode by itself, at beta = 1. */
#ifndef TEMPERING_EXPLORERS_H
#define TEMPERING_EXPLORERS_H

#include "tempering/table.h"

/* Sorts a ladder's explorers by their mean potential over the last `length` scans, and returns how
 * many of them came near enough to the lowest to be taken for draws of the posterior. */
size_t explorers_rank(struct table *table, size_t ladder, size_t length);

/* Shares the first `leaders` explorers' states and tunings among all rungs. A state melts quickly
 * on a hot rung, whereas one from a poor mode would linger on a cold rung for thousands of scans.
 */
void explorers_spread(struct table *table, size_t ladder, size_t leaders);

#endif
