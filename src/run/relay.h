/* How the teams' leaders pass on a stop and their progress. One vote follows another, and a leader
 * only looks whether it is in, so none waits for another until its own work is done. */
#ifndef RUN_RELAY_H
#define RUN_RELAY_H

#include "cluster/cluster.h"

struct news {
    size_t scans; /* of the slowest ladder */
    bool stop;    /* any leader wants to */
    bool is_busy; /* any team is still scanning */
};

struct relay {
    struct cluster *leaders;
    struct news heard;
    bool is_voting;
    double cast_at, votes[3];
};

/* `scans` are those of the slowest ladder. */
struct relay relay_begin(struct cluster *leaders, size_t scans);

/* Tells a team's own news, and updates what has been heard. Each leader must go on calling it until
 * it hears that nobody is busy, and then no more. */
void relay_exchange(struct relay *relay, struct news own);

#endif
