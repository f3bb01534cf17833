#include "analysis/ladder/found_modes.h"

#include "analysis/ladder/replica_paths.h"
#include "analysis/ladder/scans.h"
#include "base/memory.h"
#include "search/weighing.h"

#include <math.h>
#include <stdlib.h>

_Static_assert(MOST_MODES < 64, "a replica's modes are the bits of one word");

struct traveller {
    size_t mode;
    uint64_t held; /* the modes that it has held at rung 0 since it arrived */
};

struct tally {
    struct found_modes *found;
    struct replica_paths paths;
    struct traveller *travellers;
    struct batches *presence;
};

/* A part covers the bulk of its mode. A replica that wanders beyond that keeps its label, until it
 * is drawn afresh or comes into another mode. */
static void follow(struct tally *tally, size_t rung, double label, size_t draw)
{
    const size_t none = tally->found->search.modes, hottest = tally->paths.rungs - 1;
    const struct replica_path *path = &tally->paths.of_replica[tally->paths.replica_at[rung]];
    struct traveller *traveller = &tally->travellers[tally->paths.replica_at[rung]];
    if (label >= 0 && label < (double)none)
        traveller->mode = (size_t)label;
    else if (draw == 0 || path->previous_rung == hottest)
        traveller->mode = none;
    if (rung == 0) {
        batches_add(&tally->presence[traveller->mode], draw, 1);
        traveller->held |= (uint64_t)(path->arrival > 0) << traveller->mode;
    } else if (rung == hottest) {
        for (size_t mode = 0; mode <= none; mode++)
            tally->found->modes[mode].round_trips += traveller->held >> mode & 1;
        traveller->held = 0;
    }
}

static enum status walk(struct tally *tally, struct pooled_chain chain, struct error *error)
{
    static const char *const names[] = {"replica", "mode"};
    struct found_modes *found = tally->found;
    for (size_t mode = 0; mode <= found->search.modes; mode++)
        tally->presence[mode].length = chain.file->draws;
    struct scans scans;
    enum status status = scans_open(&scans, chain, names, COUNT_OF(names), error);
    while (scans_next(&scans, &status, error)) {
        if (!replica_paths_advance(&tally->paths, scans.rows[0]))
            status = TRACE_DAMAGED(&scans.arrays[0], error);
        for (size_t rung = 0; status == STATUS_OK && rung < chain.file->rungs; rung++)
            follow(tally, rung, scans.rows[1][rung], scans.draw);
    }
    scans_close(&scans);
    found->round_trips += tally->paths.round_trips;
    for (size_t mode = 0; mode <= found->search.modes; mode++)
        combination_add(&found->modes[mode].share, batches_mean(&tally->presence[mode]),
                        batches_error(&tally->presence[mode]), 1);
    return status;
}

static enum status add_ladder(struct found_modes *found, struct pooled_chain chain,
                              struct error *error)
{
    struct tally tally = {
        .found = found,
        .travellers = memory_allocate(chain.file->rungs, sizeof(struct traveller)),
        .presence = memory_allocate(found->search.modes + 1, sizeof(struct batches)),
    };
    enum status status = replica_paths_create(&tally.paths, chain.file->rungs, error);
    if (status == STATUS_OK)
        status =
            tally.travellers && tally.presence ? walk(&tally, chain, error) : OUT_OF_MEMORY(error);
    replica_paths_free(&tally.paths);
    free(tally.travellers);
    free(tally.presence);
    return status;
}

enum status found_modes_read(struct found_modes *found, const struct trace_file *file,
                             struct error *error)
{
    *found = (struct found_modes){.file = file};
    TRY(trace_search_read(&found->search, file, error));
    found->is_followed = file->rungs > 1 &&
                         (found->search.is_weighed || found->search.modes == 1) &&
                         trace_file_has(file, "tempering", "mode");
    for (size_t index = 0; found->is_followed && index < file->chains; index++)
        TRY(add_ladder(found, (struct pooled_chain){file, index}, error));
    return STATUS_OK;
}

void found_modes_free(struct found_modes *found)
{
    trace_search_free(&found->search);
}

double found_modes_stay(const struct found_modes *found, size_t mode)
{
    const double draws = (double)(found->file->chains * found->file->draws);
    const double held = mode < found->search.modes ? found->search.figures[MODE_HELD][mode] : NAN;
    return isnan(held) ? INFINITY : fmax(held * (double)found->round_trips / draws, 1);
}

/* A mode's share is the rate at which replicas arrive in it, times the length of their stay. The
 * first is bounded by the rule of three, and the second by the replicas that were planted. */
static double bound_by_ladder(const struct found_modes *found, size_t mode)
{
    const struct mode_traffic *own = &found->modes[mode];
    return own->share.mean + (3 + (double)own->round_trips) * found_modes_stay(found, mode) /
                                 (double)found->round_trips;
}

bool found_modes_could_matter(const struct found_modes *found, size_t mode)
{
    if (found->modes[mode].share.mean > MATTERING_SHARE)
        return true;
    if (mode == found->search.modes)
        return false;
    const double bound = found->search.figures[MODE_GREATEST_SHARE][mode];
    return found->search.is_weighed
               ? bound > MATTERING_SHARE && bound_by_ladder(found, mode) > MATTERING_SHARE
               : bound != 0;
}

size_t found_modes_count_mattering(const struct found_modes *found)
{
    size_t count = 0;
    for (size_t mode = 0; mode < found->search.modes; mode++)
        count += found_modes_could_matter(found, mode);
    return count;
}

bool found_modes_are_incomplete(const struct found_modes *found)
{
    return found->file->rungs > 1 && found->search.starts > 0 && !found->search.is_saturated;
}

/* With few trips the series cannot show how long one may last, so the error is at least that of
 * independent trips. And n trips can miss a mode of mass 1 / n. */
double found_modes_error(const struct found_modes *found, size_t mode)
{
    const struct mode_traffic *own = &found->modes[mode];
    const double share = own->share.mean, trips = (double)own->round_trips;
    double others = 0;
    for (size_t k = 0; k <= found->search.modes; k++)
        others += k == mode ? 0 : (double)found->modes[k].round_trips;
    const double of_trips = share * (1 - share) * sqrt(1 / fmax(trips, 1) + 1 / fmax(others, 1));
    return fmax(fmax(combination_error(&own->share), of_trips),
                1 / ((double)found->round_trips + 2));
}

double found_modes_total_variance(const struct found_modes *found)
{
    if (!found->is_followed || found_modes_count_mattering(found) < 2)
        return 0;
    double variance = 0;
    for (size_t mode = 0; mode <= found->search.modes; mode++) {
        const struct mode_traffic *own = &found->modes[mode];
        variance += own->share.mean * own->share.mean / fmax((double)own->round_trips, 1);
    }
    return variance;
}
