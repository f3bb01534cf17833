#include "analysis/traffic.h"

#include "analysis/journeys.h"
#include "analysis/scans.h"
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

static void add_scan(struct traffic *traffic, const struct scans *scans,
                     const struct journeys *journeys, double *pairings)
{
    double *const *sums = traffic->figures;
    for (size_t rung = 0; rung < traffic->rungs; rung++) {
        sums[RUNG_STEPS][rung] += scans->rows[STEPS][rung];
        sums[RUNG_ACCEPTANCE][rung] += scans->rows[ACCEPTANCE][rung];
        sums[RUNG_POTENTIAL][rung] += scans->rows[POTENTIAL][rung];
        sums[RUNG_FROM_HOT][rung] +=
            journeys->of_replica[journeys->replica_at[rung]].leg == LEG_COOLING;
        if (!isnan(scans->rows[SWAP][rung])) {
            sums[RUNG_SWAP_RATE][rung] += scans->rows[SWAP][rung];
            pairings[rung]++;
        }
    }
}

static enum status add_scans(struct traffic *traffic, struct pooled_chain chain,
                             struct journeys *journeys, double *pairings, struct error *error)
{
    static const char *const names[] = {"replica", "n_steps", "acceptance_rate", "potential",
                                        "swap_probability"};
    struct scans scans;
    enum status status = scans_open(&scans, chain, names, STATISTICS, error);
    while (scans_next(&scans, &status, error)) {
        if (journeys_advance(journeys, scans.rows[REPLICA]))
            add_scan(traffic, &scans, journeys, pairings);
        else
            status = TRACE_DAMAGED(&scans.arrays[REPLICA], error);
    }
    scans_close(&scans);
    return status;
}

static void take_means(struct traffic *traffic, const double *pairings)
{
    for (size_t rung = 0; rung < traffic->rungs; rung++) {
        for (size_t figure = RUNG_STEPS; figure < RUNG_FIGURES; figure++)
            traffic->figures[figure][rung] /=
                figure == RUNG_SWAP_RATE ? pairings[rung] : (double)traffic->scans;
        if (rung + 1 < traffic->rungs)
            traffic->barrier += 1 - traffic->figures[RUNG_SWAP_RATE][rung];
    }
}

static enum status read_tuning(struct traffic *traffic, struct pooled_chain chain,
                               struct error *error)
{
    const struct trace_file *file = chain.file;
    double *const *figures = traffic->figures;
    TRY(trace_file_rungs(file, "tempering", "beta", chain.index, figures[RUNG_BETA], error));
    if (trace_file_has(file, "magnetic", "strength"))
        TRY(trace_file_rungs(file, "magnetic", "strength", chain.index, figures[RUNG_STRENGTH],
                             error));
    return trace_file_rungs(file, "tempering", "step_size", chain.index, figures[RUNG_STEP_SIZE],
                            error);
}

enum status traffic_read(struct traffic *traffic, struct pooled_chain chain, struct error *error)
{
    const size_t rungs = chain.file->rungs;
    *traffic = (struct traffic){.rungs = rungs, .scans = chain.file->draws};
    double *storage = doubles_allocate((RUNG_FIGURES + 1) * rungs);
    if (!storage)
        return OUT_OF_MEMORY(error);
    for (size_t figure = 0; figure < RUNG_FIGURES; figure++)
        traffic->figures[figure] = storage + figure * rungs;
    double *pairings = storage + RUNG_FIGURES * rungs;
    TRY(read_tuning(traffic, chain, error));

    struct journeys journeys;
    enum status status = journeys_create(&journeys, rungs, error);
    if (status == STATUS_OK)
        status = add_scans(traffic, chain, &journeys, pairings, error);
    traffic->arrivals = journeys.arrivals;
    traffic->returns = journeys.returns;
    traffic->round_trips = journeys.round_trips;
    journeys_free(&journeys);
    take_means(traffic, pairings);
    return status;
}

void traffic_free(struct traffic *traffic)
{
    free(traffic->figures[0]);
    *traffic = (struct traffic){0};
}

size_t traffic_crossings(const struct traffic *traffic)
{
    return traffic->arrivals < traffic->returns ? traffic->arrivals : traffic->returns;
}

double traffic_ideal_interval(const struct traffic *traffic)
{
    double odds = 0;
    for (size_t rung = 0; rung + 1 < traffic->rungs; rung++)
        odds += 1 / traffic->figures[RUNG_SWAP_RATE][rung] - 1;
    return 2 + 2 * odds;
}
