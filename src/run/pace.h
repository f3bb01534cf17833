/* How the ranks agree, with no barrier, on the scan at which to save or to stop.
 *
 * Every few scans each rank counts the vote that was cast at the last such meeting, and casts the
 * next. So all act on the same answer at the same scan, and no rank waits unless it is a whole
 * meeting ahead. The vote also sets the number of scans to the next meeting. */
#ifndef RUN_PACE_H
#define RUN_PACE_H

#include "cluster/cluster.h"

#include <stdbool.h>

struct motion {
    bool save, stop;
};

struct pace {
    struct cluster *cluster;
    size_t period, countdown; /* scans between meetings, and to the next */
    double met_at, scan_seconds;
    double votes[3];
};

/* Collective, as are pace_count, pace_cast and pace_end. They alternate, after this first cast. */
void pace_begin(struct pace *pace, struct cluster *cluster);
/* Call it after each scan. True if it is time for a meeting. */
bool pace_tick(struct pace *pace);
/* A motion passes if any rank voted for it. A rank that is alone has its present `wish`. */
struct motion pace_count(struct pace *pace, struct motion wish);
void pace_cast(struct pace *pace, struct motion wish);
void pace_end(struct pace *pace);

/* How long it will be before a vote cast now takes effect. */
double pace_delay(const struct pace *pace);

#endif
