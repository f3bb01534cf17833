#include "analysis/ladder/statistics.h"

#include "analysis/ladder/replica_paths.h"
#include "analysis/ladder/scans.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum statistic {
    REPLICA,
    STEPS,
    ACCEPTANCE,
    POTENTIAL,
    SWAP,
    STATISTICS
};

static void add_scan(struct ladder_statistics *statistics, const struct scans *scans,
                     const struct replica_paths *paths, double *pairings)
{
    double *const *sums = statistics->figures;
    for (size_t rung = 0; rung < statistics->rungs; rung++) {
        sums[RUNG_STEPS][rung] += scans->rows[STEPS][rung];
        sums[RUNG_ACCEPTANCE][rung] += scans->rows[ACCEPTANCE][rung];
        sums[RUNG_POTENTIAL][rung] += scans->rows[POTENTIAL][rung];
        sums[RUNG_FROM_HOT][rung] += paths->of_replica[paths->replica_at[rung]].leg == LEG_COOLING;
        if (!isnan(scans->rows[SWAP][rung])) {
            sums[RUNG_SWAP_RATE][rung] += scans->rows[SWAP][rung];
            pairings[rung]++;
        }
    }
}

static enum status add_scans(struct ladder_statistics *statistics, struct pooled_chain chain,
                             struct replica_paths *paths, double *pairings, struct error *error)
{
    static const char *const names[] = {"replica", "n_steps", "acceptance_rate", "potential",
                                        "swap_probability"};
    struct scans scans;
    enum status status = scans_open(&scans, chain, names, STATISTICS, error);
    while (scans_next(&scans, &status, error)) {
        if (replica_paths_advance(paths, scans.rows[REPLICA]))
            add_scan(statistics, &scans, paths, pairings);
        else
            status = TRACE_DAMAGED(&scans.arrays[REPLICA], error);
    }
    scans_close(&scans);
    return status;
}

static void take_means(struct ladder_statistics *statistics, const double *pairings)
{
    for (size_t rung = 0; rung < statistics->rungs; rung++) {
        for (size_t figure = RUNG_STEPS; figure < RUNG_FIGURES; figure++)
            statistics->figures[figure][rung] /=
                figure == RUNG_SWAP_RATE ? pairings[rung] : (double)statistics->scans;
        if (rung + 1 < statistics->rungs)
            statistics->barrier += 1 - statistics->figures[RUNG_SWAP_RATE][rung];
    }
}

static enum status read_tuning(struct ladder_statistics *statistics, struct pooled_chain chain,
                               struct error *error)
{
    const struct trace_file *file = chain.file;
    double *const *figures = statistics->figures;
    TRY(trace_file_rungs(file, "tempering", "beta", chain.index, figures[RUNG_BETA], error));
    if (trace_file_has(file, "magnetic", "strength"))
        TRY(trace_file_rungs(file, "magnetic", "strength", chain.index, figures[RUNG_STRENGTH],
                             error));
    return trace_file_rungs(file, "tempering", "step_size", chain.index, figures[RUNG_STEP_SIZE],
                            error);
}

enum status ladder_statistics_read(struct ladder_statistics *statistics, struct pooled_chain chain,
                                   struct error *error)
{
    const size_t rungs = chain.file->rungs;
    *statistics = (struct ladder_statistics){.rungs = rungs, .scans = chain.file->draws};
    double *storage = doubles_allocate((RUNG_FIGURES + 1) * rungs);
    if (!storage)
        return OUT_OF_MEMORY(error);
    for (size_t figure = 0; figure < RUNG_FIGURES; figure++)
        statistics->figures[figure] = storage + figure * rungs;
    double *pairings = storage + RUNG_FIGURES * rungs;
    TRY(read_tuning(statistics, chain, error));

    struct replica_paths paths;
    enum status status = replica_paths_create(&paths, rungs, error);
    if (status == STATUS_OK)
        status = add_scans(statistics, chain, &paths, pairings, error);
    statistics->arrivals = paths.arrivals;
    statistics->returns = paths.returns;
    statistics->round_trips = paths.round_trips;
    statistics->open_stays = paths.open_stays;
    statistics->squared_stays = paths.squared_stays;
    replica_paths_free(&paths);
    take_means(statistics, pairings);
    return status;
}

void ladder_statistics_free(struct ladder_statistics *statistics)
{
    free(statistics->figures[0]);
    *statistics = (struct ladder_statistics){0};
}

size_t ladder_statistics_crossings(const struct ladder_statistics *statistics)
{
    return statistics->arrivals < statistics->returns ? statistics->arrivals : statistics->returns;
}

double ladder_statistics_ideal_interval(const struct ladder_statistics *statistics)
{
    double odds = 0;
    for (size_t rung = 0; rung + 1 < statistics->rungs; rung++)
        odds += 1 / statistics->figures[RUNG_SWAP_RATE][rung] - 1;
    return 2 + 2 * odds;
}
