/* What one ladder's rungs and swaps did. */
#ifndef ANALYSIS_TRAFFIC_H
#define ANALYSIS_TRAFFIC_H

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

struct traffic {
    size_t rungs, scans;
    double *figures[RUNG_FIGURES];         /* each with a value for every rung */
    size_t arrivals, returns, round_trips; /* as in journeys.h */
    double barrier;                        /* the sum of the swaps' rejection rates */
};

/* Call the destructor whether or not this succeeds. */
enum status traffic_read(struct traffic *traffic, struct pooled_chain chain, struct error *error);
void traffic_free(struct traffic *traffic);

/* The lesser of the arrivals and the returns. It grows at the rate of the round trips, but without
 * their lag: one replica's trip can take longer than the run. */
size_t traffic_crossings(const struct traffic *traffic);
/* The mean scans between round trips that the swap rates promise if every transition gave an
 * independent draw (Syed, Bouchard-Côté, Deligiannidis and Doucet, 2022). */
double traffic_ideal_interval(const struct traffic *traffic);

#endif
