/* Follows a ladder's replicas from scan to scan. */
#ifndef ANALYSIS_LADDER_REPLICA_PATHS_H
#define ANALYSIS_LADDER_REPLICA_PATHS_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

enum leg {
    LEG_UNSEEN,  /* has been at neither end since warm-up */
    LEG_COOLING, /* was last at the hottest rung */
    LEG_WARMING  /* was last at rung 0 */
};

struct replica_path {
    enum leg leg;
    size_t rung, previous_rung; /* the latter made the replica's last transition */
    size_t scans;
    size_t arrival; /* which of the ladder's arrivals was its last, counting from 1; or 0 */
    size_t stay;    /* its scans at rung 0 since it was last at the hottest rung */
};

struct replica_paths {
    size_t rungs, scans;
    struct replica_path *of_replica;
    size_t *replica_at;
    size_t arrivals;    /* at rung 0, from the hottest rung */
    size_t returns;     /* to the hottest rung, from rung 0 */
    size_t round_trips; /* returns by a replica that had arrived */
    /* The sum of the replicas' present stays, and that of the squares of those that have ended. */
    double open_stays, squared_stays;
};

/* Call the destructor whether or not this succeeds. */
enum status replica_paths_create(struct replica_paths *paths, size_t rungs, struct error *error);
void replica_paths_free(struct replica_paths *paths);
/* Takes the replica at each rung after a scan. False if they are not a permutation. */
bool replica_paths_advance(struct replica_paths *paths, const double *replicas);

#endif
