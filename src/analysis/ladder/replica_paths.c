#include "analysis/ladder/replica_paths.h"

#include "base/memory.h"

#include <stdlib.h>

enum status replica_paths_create(struct replica_paths *paths, size_t rungs, struct error *error)
{
    *paths = (struct replica_paths){
        .rungs = rungs,
        .of_replica = memory_allocate(rungs, sizeof(struct replica_path)),
        .replica_at = memory_allocate(rungs, sizeof(size_t)),
    };
    return paths->of_replica && paths->replica_at ? STATUS_OK : OUT_OF_MEMORY(error);
}

void replica_paths_free(struct replica_paths *paths)
{
    free(paths->of_replica);
    free(paths->replica_at);
    *paths = (struct replica_paths){0};
}

static void note_ends(struct replica_paths *paths)
{
    struct replica_path *coldest = &paths->of_replica[paths->replica_at[0]];
    struct replica_path *hottest = &paths->of_replica[paths->replica_at[paths->rungs - 1]];
    if (coldest->leg == LEG_COOLING)
        coldest->arrival = ++paths->arrivals;
    coldest->leg = LEG_WARMING;
    coldest->stay++;
    paths->open_stays += 1 - (double)hottest->stay;
    paths->squared_stays += (double)hottest->stay * (double)hottest->stay;
    hottest->stay = 0;
    if (hottest->leg == LEG_WARMING) {
        paths->returns++;
        paths->round_trips += hottest->arrival > 0;
    }
    hottest->leg = LEG_COOLING;
}

bool replica_paths_advance(struct replica_paths *paths, const double *replicas)
{
    for (size_t rung = 0; rung < paths->rungs; rung++) {
        if (!(replicas[rung] >= 0 && replicas[rung] < paths->rungs))
            return false;
        paths->replica_at[rung] = (size_t)replicas[rung];
        struct replica_path *path = &paths->of_replica[paths->replica_at[rung]];
        if (path->scans++ != paths->scans)
            return false;
        path->previous_rung = paths->scans ? path->rung : rung;
        path->rung = rung;
    }
    paths->scans++;
    if (paths->rungs > 1)
        note_ends(paths);
    return true;
}
