#include "analysis/journeys.h"

#include "base/memory.h"

#include <stdlib.h>

enum status journeys_create(struct journeys *journeys, size_t rungs, struct error *error)
{
    *journeys = (struct journeys){
        .rungs = rungs,
        .of_replica = memory_allocate(rungs, sizeof(struct journey)),
        .replica_at = memory_allocate(rungs, sizeof(size_t)),
    };
    return journeys->of_replica && journeys->replica_at ? STATUS_OK : OUT_OF_MEMORY(error);
}

void journeys_free(struct journeys *journeys)
{
    free(journeys->of_replica);
    free(journeys->replica_at);
    *journeys = (struct journeys){0};
}

static void note_ends(struct journeys *journeys)
{
    struct journey *coldest = &journeys->of_replica[journeys->replica_at[0]];
    struct journey *hottest = &journeys->of_replica[journeys->replica_at[journeys->rungs - 1]];
    if (coldest->leg == LEG_COOLING)
        coldest->arrival = ++journeys->arrivals;
    coldest->leg = LEG_WARMING;
    if (hottest->leg == LEG_WARMING) {
        journeys->returns++;
        journeys->round_trips += hottest->arrival > 0;
    }
    hottest->leg = LEG_COOLING;
}

bool journeys_advance(struct journeys *journeys, const double *replicas)
{
    for (size_t rung = 0; rung < journeys->rungs; rung++) {
        if (!(replicas[rung] >= 0 && replicas[rung] < journeys->rungs))
            return false;
        journeys->replica_at[rung] = (size_t)replicas[rung];
        struct journey *journey = &journeys->of_replica[journeys->replica_at[rung]];
        if (journey->scans++ != journeys->scans)
            return false;
        journey->previous_rung = journeys->scans ? journey->rung : rung;
        journey->rung = rung;
    }
    journeys->scans++;
    if (journeys->rungs > 1)
        note_ends(journeys);
    return true;
}
