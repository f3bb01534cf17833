/* How fast the states on a whole ladder are renewed. Swaps only move states between rungs, so they
 * can give rung 0 a high ESS while the ladder keeps what it has, such as one replica in each piece
 * of a manifold. A variable's mean over the rungs is blind to swaps, and its ESS shows that. */
#ifndef ANALYSIS_LADDER_TURNOVER_H
#define ANALYSIS_LADDER_TURNOVER_H

#include "analysis/chains/estimates.h"

/* Sets that ESS, summed over the ladders, for the variables that every rung keeps at every scan.
 * The estimates must be of all identified variables, and every ladder must have several rungs. */
enum status turnover_read(struct estimates *estimates, const struct pool *pool,
                          struct error *error);

#endif
