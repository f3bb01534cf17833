/* What one ladder's rungs and swaps did. */
#ifndef ANALYSIS_LADDER_STATISTICS_H
#define ANALYSIS_LADDER_STATISTICS_H

#include "analysis/pool.h"

enum rung_figure {
    RUNG_BETA,
    RUNG_STEP_SIZE,
    RUNG_STRENGTH,
    RUNG_STEPS,
    RUNG_ACCEPTANCE,
    RUNG_POTENTIAL,
    RUNG_SWAP_RATE, /* with the next hotter rung; NaN if they were never paired */
    RUNG_FROM_HOT,  /* the share of scans with a replica on its way from the hottest rung */
    RUNG_FIGURES
};

struct ladder_statistics {
    size_t rungs, scans;
    double *figures[RUNG_FIGURES];         /* each with a value for every rung */
    size_t arrivals, returns, round_trips; /* as in replica_paths.h */
    double open_stays, squared_stays;      /* the same */
    double barrier;                        /* the sum of the swaps' rejection rates */
};

/* Call the destructor whether or not this succeeds. */
enum status ladder_statistics_read(struct ladder_statistics *statistics, struct pooled_chain chain,
                                   struct error *error);
void ladder_statistics_free(struct ladder_statistics *statistics);

/* The lesser of the arrivals and the returns. It grows at the rate of the round trips, but without
 * their lag: one replica's trip can take longer than the run. */
size_t ladder_statistics_crossings(const struct ladder_statistics *statistics);
/* The mean scans between round trips that the swap rates promise if every transition gave an
 * independent draw (Syed, Bouchard-Côté, Deligiannidis and Doucet, 2022). */
double ladder_statistics_ideal_interval(const struct ladder_statistics *statistics);

#endif
