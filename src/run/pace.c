#include "run/pace.h"

#include "base/clock.h"
#include "base/memory.h"

#include <math.h>

/* A stop takes up to two periods, and mpirun allows a second between SIGTERM and SIGKILL. The limit
 * in scans keeps a period short when warm-up suddenly makes the scans much longer. */
#define PERIOD_SECONDS 0.025
#define LONGEST_PERIOD 32

enum vote {
    VOTE_SAVE,
    VOTE_STOP,
    VOTE_SCAN_SECONDS,
};

void pace_begin(struct pace *pace, struct cluster *cluster)
{
    *pace = (struct pace){.cluster = cluster, .period = 1, .scan_seconds = PERIOD_SECONDS};
    pace_cast(pace, (struct motion){0});
}

bool pace_tick(struct pace *pace)
{
    return --pace->countdown == 0;
}

struct motion pace_count(struct pace *pace, struct motion wish)
{
    pace->scan_seconds = (clock_wall() - pace->met_at) / (double)pace->period;
    cluster_finish_vote(pace->cluster);
    const double fitting = PERIOD_SECONDS / pace->votes[VOTE_SCAN_SECONDS];
    pace->period = (size_t)fmax(1, fmin(fitting, LONGEST_PERIOD));
    if (cluster_size(pace->cluster) == 1)
        return wish;
    return (struct motion){pace->votes[VOTE_SAVE] > 0, pace->votes[VOTE_STOP] > 0};
}

void pace_cast(struct pace *pace, struct motion wish)
{
    pace->votes[VOTE_SAVE] = wish.save;
    pace->votes[VOTE_STOP] = wish.stop;
    pace->votes[VOTE_SCAN_SECONDS] = pace->scan_seconds;
    cluster_start_vote(pace->cluster, pace->votes, COUNT_OF(pace->votes));
    pace->countdown = pace->period;
    pace->met_at = clock_wall();
}

void pace_end(struct pace *pace)
{
    cluster_finish_vote(pace->cluster);
}

double pace_delay(const struct pace *pace)
{
    return (double)pace->period * pace->scan_seconds;
}
