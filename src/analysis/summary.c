#include "analysis/summary.h"

#include "analysis/ladder/turnover.h"
#include "analysis/verdict/review.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* Ladders whose evidences spread by this many times their own errors have not sampled one thing. */
#define DISAGREEMENT 4

/* Replicas may make any number of trips beside a few that are trapped at the cold end, and supply
 * nearly all the draws. Those that have not left by the end may all be such, and count as one. */
static double count_effective_stays(const struct summary *summary)
{
    double scans = 0, open = 0, squares = 0;
    for (size_t i = 0; i < summary->pool->chain_count; i++) {
        const struct ladder_statistics *ladder = &summary->ladders[i];
        scans += ladder->rungs > 1 ? (double)ladder->scans : 0;
        open += ladder->open_stays;
        squares += ladder->squared_stays;
    }
    return scans * scans / fmax(open * open + squares, 1);
}

static enum status read_ladders(struct summary *summary, struct error *error)
{
    const struct pool *pool = summary->pool;
    summary->ladders = memory_allocate(pool->chain_count, sizeof(struct ladder_statistics));
    if (!summary->ladders)
        return OUT_OF_MEMORY(error);
    bool each_circulates = true, each_reaches_zero = true;
    for (size_t i = 0; i < pool->chain_count; i++) {
        struct ladder_statistics *ladder = &summary->ladders[i];
        TRY(ladder_statistics_read(ladder, pool->chains[i], error));
        summary->tempered_count += ladder->rungs > 1;
        summary->round_trips += ladder->round_trips;
        summary->returns += ladder->returns;
        summary->arrivals += ladder->arrivals;
        summary->barrier += ladder->barrier;
        each_circulates &= ladder->rungs == 1 ||
                           ladder_statistics_crossings(ladder) >= LEAST_CROSSINGS_OF_A_LADDER;
        each_reaches_zero &= ladder->figures[RUNG_BETA][ladder->rungs - 1] == 0;
        if (pool->chains[i].index == 0)
            summary->seconds += pool->chains[i].file->sampling_time;
    }
    summary->barrier /= summary->tempered_count;
    summary->effective_stays = count_effective_stays(summary);
    summary->circulates = each_circulates && summary->effective_stays >= LEAST_EFFECTIVE_STAYS &&
                          summary->round_trips >= LEAST_ROUND_TRIPS &&
                          summary->arrivals >= LEAST_CROSSINGS &&
                          summary->returns >= LEAST_CROSSINGS;
    summary->weighs_modes = summary->circulates && each_reaches_zero;
    return STATUS_OK;
}

static enum status read_searches(struct summary *summary, struct error *error)
{
    const struct pool *pool = summary->pool;
    size_t files = 0;
    for (size_t i = 0; i < pool->chain_count; i++)
        files += pool->chains[i].index == 0;
    summary->searches = memory_allocate(files, sizeof *summary->searches);
    if (!summary->searches)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < pool->chain_count; i++)
        if (pool->chains[i].index == 0)
            TRY(found_modes_read(&summary->searches[summary->search_count++], pool->chains[i].file,
                                 error));
    return STATUS_OK;
}

bool summary_has_hot_chain(const struct summary *summary, const struct trace_file *file)
{
    size_t chain = 0;
    while (summary->pool->chains[chain].file != file)
        chain++;
    double *const *figures = summary->ladders[chain].figures;
    return file->path == PATH_POWER && figures[RUNG_BETA][file->rungs - 1] == 0 &&
           figures[RUNG_STEPS][file->rungs - 1] > 0;
}

/* Round trips prove nothing about what the hottest rung cannot reach. */
static bool hot_ends_mix(const struct summary *summary)
{
    for (size_t i = 0; i < summary->search_count; i++)
        if (summary_has_hot_chain(summary, summary->searches[i].file) &&
            summary->searches[i].search.hot_end_modes != 1)
            return false;
    return true;
}

/* Exact draws renew a replica at each round trip, and no number of draws joins pieces that are
 * known to be apart. */
static bool needs_turnover(const struct summary *summary)
{
    for (size_t i = 0; i < summary->pool->chain_count; i++) {
        const struct ladder_statistics *ladder = &summary->ladders[i];
        if (ladder->rungs == 1 || ladder->figures[RUNG_STEPS][ladder->rungs - 1] == 0)
            return false;
    }
    return summary->circulates && summary->searches->search.hot_end_modes <= 1;
}

static void find_evidence_obstacle(struct summary *summary)
{
    struct text *obstacle = &summary->evidence_obstacle;
    for (size_t i = 0; i < summary->pool->chain_count && !obstacle->length; i++) {
        const struct trace_file *file = summary->pool->chains[i].file;
        if (file->rungs == 1)
            text_append(obstacle, "the run has only one temperature");
        else if (file->evidence_obstacle)
            text_append_printable(obstacle, file->evidence_obstacle);
    }
    if (!obstacle->length && !hot_ends_mix(summary))
        text_append(obstacle, "the hottest rung has not been shown to mix");
    if (!obstacle->length && !summary->circulates)
        text_append(obstacle, "there are too few round trips to trust it");
}

/* A mode whose replicas are seldom exchanged can be overrated for a whole run, which no series
 * shows. Under a low barrier the evidence depends little on where the replicas are. */
static double least_evidence_error(const struct summary *summary)
{
    double variance = 0, draws = 0;
    for (size_t i = 0; i < summary->search_count; i++) {
        const struct found_modes *found = &summary->searches[i];
        const double own = (double)(found->file->chains * found->file->draws);
        variance += own * own * found_modes_total_variance(found);
        draws += own;
    }
    return fmin(summary->barrier, 1) * sqrt(variance) / draws;
}

static enum status read_evidence(struct summary *summary, struct error *error)
{
    find_evidence_obstacle(summary);
    if (summary->evidence_obstacle.length)
        return STATUS_OK;
    struct combination all = {0};
    for (size_t i = 0; i < summary->pool->chain_count; i++) {
        const struct ladder_statistics *ladder = &summary->ladders[i];
        struct evidence one;
        TRY(evidence_read(&one, summary->pool->chains[i], ladder->figures[RUNG_BETA], error));
        combination_add(&all, one.value, one.error, ladder->scans);
    }
    const double within = combination_within(&all), between = combination_between(&all);
    if (!isfinite(all.mean + within)) {
        text_append(&summary->evidence_obstacle, "two neighbouring rungs do not overlap");
    } else if (between > DISAGREEMENT * within + 1e-9) {
        text_append(&summary->evidence_obstacle, "the ladders disagree on it");
        text_append(findings_add(&summary->findings, SEVERITY_FAULT),
                    "The ladders' log evidences spread %.0f times as much as their own errors "
                    "allow, so some have missed a mode or not settled. Raise run.warmup and "
                    "run.draws.",
                    between / within);
    } else {
        summary->evidence = (struct evidence){
            all.mean, fmax(combination_error(&all), least_evidence_error(summary))};
    }
    return STATUS_OK;
}

/* Round trips are not enough if the draws fail another check. */
static void withhold_weights(struct summary *summary)
{
    summary->weighs_modes = false;
    summary->evidence = (struct evidence){NAN, NAN};
    if (!summary->evidence_obstacle.length)
        text_append(&summary->evidence_obstacle, "the run has not been shown to converge");
}

static enum status read_draws(struct summary *summary, const struct variable_request *request,
                              struct error *error)
{
    estimates_free(&summary->estimates);
    summary->rung = request->rung;
    TRY(estimates_create(&summary->estimates, summary->pool, request, error));
    return transition_tally_read(&summary->transitions, summary->pool, request->rung, error);
}

enum status summary_create(struct summary *summary, const struct pool *pool,
                           const struct variable_request *request, struct error *error)
{
    *summary = (struct summary){
        .pool = pool, .has_chosen_variables = request->count > 0, .evidence = {NAN, NAN}};
    TRY(read_draws(summary, &(struct variable_request){.is_brief = request->is_brief}, error));
    TRY(read_ladders(summary, error));
    TRY(read_searches(summary, error));
    summary->weighs_modes &= hot_ends_mix(summary);
    if (needs_turnover(summary))
        TRY(turnover_read(&summary->estimates, pool, error));
    TRY(read_evidence(summary, error));
    TRY(modes_read(&summary->modes, pool, error));
    review_tempering(summary);
    review_search(summary);
    review_chains(summary);
    if (!summary_converged(summary))
        withhold_weights(summary);
    review_evidence(summary);
    if (pool->analysis->review)
        pool->analysis->review(summary);
    if (request->count > 0 || request->rung > 0)
        TRY(read_draws(summary, request, error));
    review_view(summary);
    for (size_t i = 0; i < summary->findings.count; i++)
        if (summary->findings.items[i].text.failed)
            return OUT_OF_MEMORY(error);
    return summary->evidence_obstacle.failed ? OUT_OF_MEMORY(error) : STATUS_OK;
}

void summary_free(struct summary *summary)
{
    for (size_t i = 0; summary->ladders && i < summary->pool->chain_count; i++)
        ladder_statistics_free(&summary->ladders[i]);
    free(summary->ladders);
    for (size_t i = 0; i < summary->search_count; i++)
        found_modes_free(&summary->searches[i]);
    free(summary->searches);
    estimates_free(&summary->estimates);
    text_free(&summary->evidence_obstacle);
    modes_free(&summary->modes);
    findings_free(&summary->findings);
    *summary = (struct summary){0};
}

double summary_mode_probability(const struct summary *summary, const struct mode *mode)
{
    return summary->weighs_modes ? mode->share.mean : NAN;
}

/* A mode that never changed hands shows no variance, yet n arrivals can miss one of mass 1/n. */
double summary_mode_error(const struct summary *summary, const struct mode *mode)
{
    if (!summary->weighs_modes)
        return NAN;
    return fmax(combination_error(&mode->share), 1.0 / (summary->arrivals + 2));
}

double summary_found_probability(const struct summary *summary, const struct found_modes *found,
                                 size_t mode)
{
    return summary->weighs_modes && found->is_followed ? found->modes[mode].share.mean : NAN;
}

double summary_found_error(const struct summary *summary, const struct found_modes *found,
                           size_t mode)
{
    return summary->weighs_modes && found->is_followed ? found_modes_error(found, mode) : NAN;
}

bool summary_is_multimodal(const struct summary *summary)
{
    bool is_multimodal = summary->pool->first->is_multimodal;
    for (size_t i = 0; i < summary->search_count; i++)
        is_multimodal |= summary->searches[i].file->rungs > 1 &&
                         found_modes_count_mattering(&summary->searches[i]) > 1;
    return is_multimodal;
}

bool summary_converged(const struct summary *summary)
{
    return findings_worst(&summary->findings) < SEVERITY_FAULT;
}

const char *summary_verdict(const struct summary *summary)
{
    switch (findings_worst(&summary->findings)) {
    case SEVERITY_FAULT:
        return "Do not rely on this run: it has not been shown to converge, so its estimates and "
               "their errors may be wrong. The warnings say what to change.";
    case SEVERITY_CAUTION:
        return summary->weighs_modes
                   ? "The estimates are usable, within the limits that the warnings give."
                   : "If the posterior has only one mode, the estimates are usable, within the "
                     "limits that the warnings give.";
    default:
        return summary->weighs_modes
                   ? "The run looks sound: replicas crossed the ladder, and every check passed."
                   : "The run looks sound if the posterior has only one mode: every check passed.";
    }
}

enum status summary_warnings(const char *path, model_analysis_finder *find, struct text *lines,
                             struct error *error)
{
    struct trace_file file;
    struct pools pools = {0};
    struct summary summary = {0};
    enum status status = trace_file_open(&file, path, path, error);
    if (status == STATUS_OK)
        status = pools_create(&pools, &file, 1, find, error);
    if (status == STATUS_OK)
        status = summary_create(&summary, pools.items, &(struct variable_request){.is_brief = true},
                                error);
    for (size_t i = 0; status == STATUS_OK && i < summary.findings.count; i++)
        if (summary.findings.items[i].severity > SEVERITY_NOTE)
            text_append(lines, "warning: %s\n", text_string(&summary.findings.items[i].text));
    summary_free(&summary);
    pools_free(&pools);
    trace_file_close(&file);
    return status;
}
