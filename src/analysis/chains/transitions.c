#include "analysis/chains/transitions.h"

#include "analysis/ladder/scans.h"

#include <math.h>

enum statistic {
    ACCEPTANCE,
    STEPS,
    DIVERGING,
    FAILURE,
    STATISTICS
};

static enum status tally_chain(struct transition_tally *tally, struct pooled_chain chain,
                               size_t rung, struct error *error)
{
    static const char *const names[] = {"acceptance_rate", "n_steps", "diverging", "failure"};
    struct scans scans;
    enum status status = scans_open(&scans, chain, names, STATISTICS, error);
    while (scans_next(&scans, &status, error)) {
        tally->count++;
        tally->acceptance_rate += scans.rows[ACCEPTANCE][rung];
        tally->steps += scans.rows[STEPS][rung];
        tally->diverging += scans.rows[DIVERGING][rung] != 0;
        tally->projection_failed += scans.rows[FAILURE][rung] == 1;
        tally->return_failed += scans.rows[FAILURE][rung] == 2;
        tally->non_finite += scans.rows[FAILURE][rung] == 3;
        for (size_t any = 0; any < chain.file->rungs; any++)
            tally->non_finite_on_any_rung += scans.rows[FAILURE][any] == 3;
    }
    scans_close(&scans);
    return status;
}

/* Betancourt (2016): the energy's mean squared jump over its variance. */
static enum status read_e_bfmi(struct pooled_chain chain, double *e_bfmi, struct error *error)
{
    struct trace_array array;
    double mean = 0, squares = 0, jumps = 0, last = 0;
    enum status status =
        trace_array_open_draws(&array, chain.file, "sample_stats", "energy", 1, error);
    for (size_t draw = 0; status == STATUS_OK && draw < chain.file->draws; draw++) {
        const double *energy;
        status = trace_array_row(&array, chain.index, draw, &energy, error);
        if (status != STATUS_OK)
            break;
        const double step = *energy - mean;
        mean += step / (draw + 1);
        squares += step * (*energy - mean);
        jumps += draw ? (*energy - last) * (*energy - last) : 0;
        last = *energy;
    }
    trace_array_close(&array);
    *e_bfmi = squares > 0 ? jumps / squares : NAN;
    return status;
}

enum status transition_tally_read(struct transition_tally *tally, const struct pool *pool,
                                  size_t rung, struct error *error)
{
    *tally = (struct transition_tally){.e_bfmi = NAN};
    for (size_t i = 0; i < pool->chain_count; i++) {
        double e_bfmi = NAN;
        TRY(tally_chain(tally, pool->chains[i], rung, error));
        if (rung == 0)
            TRY(read_e_bfmi(pool->chains[i], &e_bfmi, error));
        tally->e_bfmi = fmin(tally->e_bfmi, e_bfmi);
    }
    tally->acceptance_rate /= tally->count;
    tally->steps /= tally->count;
    return STATUS_OK;
}
