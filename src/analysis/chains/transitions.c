#include "analysis/chains/transitions.h"

#include "analysis/ladder/scans.h"

#include <math.h>

enum statistic {
    ACCEPTANCE,
    STEPS,
    DIVERGING,
    FAILURE,
    POTENTIAL,
    STATISTICS
};

static enum status tally_chain(struct transition_tally *tally, struct pooled_chain chain,
                               size_t rung, struct error *error)
{
    static const char *const names[] = {"acceptance_rate", "n_steps", "diverging", "failure",
                                        "potential"};
    struct scans scans;
    double first = 0, last = 0, sum = 0, squares = 0, diverged_sum = 0, diverged = 0;
    enum status status = scans_open(&scans, chain, names, STATISTICS, error);
    while (scans_next(&scans, &status, error)) {
        diverged += scans.rows[DIVERGING][rung] != 0;
        diverged_sum += scans.rows[DIVERGING][rung] != 0 ? last : 0;
        first = scans.draw ? first : scans.rows[POTENTIAL][rung];
        last = scans.rows[POTENTIAL][rung] - first;
        sum += last;
        squares += last * last;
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
    const double mean = sum / chain.file->draws,
                 variance = squares / chain.file->draws - mean * mean;
    if (variance > 0)
        tally->divergence_depth += (diverged * mean - diverged_sum) / sqrt(variance);
    return status;
}

/* Betancourt (2016): the energy's mean squared jump over its variance. The first figure is over all
 * draws, and the second leaves out the jumps that swaps made. */
static enum status read_e_bfmi(struct pooled_chain chain, double e_bfmi[2], struct error *error)
{
    static const char *const names[] = {"replica"};
    struct trace_array array = {0};
    struct scans scans;
    double mean = 0, squares = 0, jumps[2] = {0}, own = 0, last = 0, replicas[2] = {0};
    enum status status = scans_open(&scans, chain, names, 1, error);
    if (status == STATUS_OK)
        status = trace_array_open_draws(&array, chain.file, "sample_stats", "energy", 1, error);
    while (scans_next(&scans, &status, error)) {
        const double *energy;
        status = trace_array_row(&array, chain.index, scans.draw, &energy, error);
        if (status != STATUS_OK)
            break;
        const double step = *energy - mean, jump = scans.draw ? pow(*energy - last, 2) : 0;
        mean += step / (scans.draw + 1);
        squares += step * (*energy - mean);
        jumps[0] += jump;
        /* A scan's energy is from before its swap. */
        if (scans.draw > 1 && replicas[0] == replicas[1]) {
            jumps[1] += jump;
            own++;
        }
        last = *energy;
        replicas[0] = replicas[1];
        replicas[1] = scans.rows[0][0];
    }
    scans_close(&scans);
    trace_array_close(&array);
    e_bfmi[0] = squares > 0 ? jumps[0] / squares : NAN;
    e_bfmi[1] = squares > 0 && own > 0 ? jumps[1] / own / (squares / chain.file->draws) : NAN;
    return status;
}

enum status transition_tally_read(struct transition_tally *tally, const struct pool *pool,
                                  size_t rung, struct error *error)
{
    *tally = (struct transition_tally){.e_bfmi = NAN, .own_e_bfmi = NAN};
    for (size_t i = 0; i < pool->chain_count; i++) {
        double e_bfmi[2] = {NAN, NAN};
        TRY(tally_chain(tally, pool->chains[i], rung, error));
        if (rung == 0)
            TRY(read_e_bfmi(pool->chains[i], e_bfmi, error));
        tally->e_bfmi = fmin(tally->e_bfmi, e_bfmi[0]);
        tally->own_e_bfmi = fmin(tally->own_e_bfmi, e_bfmi[1]);
    }
    tally->acceptance_rate /= tally->count;
    tally->steps /= tally->count;
    tally->divergence_depth /= fmax(1, tally->diverging);
    return STATUS_OK;
}
