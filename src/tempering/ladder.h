/* The spacing of a ladder, after Syed, Bouchard-Cote, Deligiannidis and Doucet, "Non-reversible
 * parallel tempering": neighbours should reject swaps equally often. The rejection rates of a fine
 * ladder add up to the barrier, which belongs to the path and not to the ladder. */
#ifndef TEMPERING_LADDER_H
#define TEMPERING_LADDER_H

#include "tempering/slot_table.h"

/* A first guess, from 1 down to `hottest`. */
double ladder_first_beta(size_t rung, size_t rungs, double hottest);

/* From the sums of the window. */
double ladder_barrier(const struct slot_table *table, size_t ladder);

/* Fills a ladder of `spaced`, which may have another number of rungs, from that of `table`: betas
 * with equal shares of the barrier, and for each the tuning and the state that were nearest. The
 * hottest rung's tuning is passed over if it `draws_exactly`. */
void ladder_space(const struct slot_table *table, struct slot_table *spaced, size_t ladder,
                  bool draws_exactly);

#endif
