/* How fast the states on a whole ladder are renewed. Swaps only move states between rungs, so they
 * can give rung 0 a high ESS while the ladder keeps what it has, such as one replica in each piece
 * of a manifold. A variable's mean over the rungs is blind to swaps, and its ESS shows that. */
#ifndef ANALYSIS_LADDER_TURNOVER_H
#define ANALYSIS_LADDER_TURNOVER_H

#include "analysis/pool.h"
#include "base/text.h"

/* Of the slowest element of the identified variables that every rung keeps at every scan. */
struct turnover {
    double ess; /* summed over the ladders; infinite if no such element varies */
    struct text name;
};

/* Every ladder must have several rungs. Free the name whether or not this succeeds. */
enum status turnover_read(struct turnover *turnover, const struct pool *pool, struct error *error);

#endif
