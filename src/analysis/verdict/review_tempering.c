#include "analysis/verdict/review.h"

#include <math.h>

/* A pair that swaps less often than this holds up the whole ladder. */
#define LEAST_SWAP_RATE 0.05
/* A ladder has a bottleneck if its swap rates promise this many times the trips that it makes. */
#define BLOCKED 10
/* A ladder with either fault, that no replica has crossed in this many scans, is given up. */
#define HOPELESS_SCANS 1000
/* A few replicas that still supply most draws after this many returns for each rung are trapped. */
#define TRAPPING_RETURNS 20

static size_t weakest_pair(const struct ladder_statistics *ladder)
{
    const double *rates = ladder->figures[RUNG_SWAP_RATE];
    size_t weakest = 0;
    for (size_t rung = 1; rung + 1 < ladder->rungs; rung++)
        if (rates[rung] < rates[weakest])
            weakest = rung;
    return weakest;
}

static bool has_gap(const struct ladder_statistics *ladder)
{
    return ladder->figures[RUNG_SWAP_RATE][weakest_pair(ladder)] < LEAST_SWAP_RATE;
}

static void append_span(struct text *text, const struct ladder_statistics *ladder, size_t cold,
                        size_t hot)
{
    const double *betas = ladder->figures[RUNG_BETA];
    text_append(text, "between beta = %.4g and %.4g (rungs %zu and %zu)", betas[cold], betas[hot],
                cold, hot);
}

static void advise_on_gap(struct text *text, const struct ladder_statistics *ladder)
{
    const size_t rung = weakest_pair(ladder);
    text_append(text, "The ladder is broken ");
    append_span(text, ladder, rung, rung + 1);
    text_append(text,
                ", where %.1f%% of swaps succeed. Use more than %zu rungs, with "
                "tempering.temperatures: auto and tempering.betas: auto.",
                100 * ladder->figures[RUNG_SWAP_RATE][rung], ladder->rungs);
}

/* In a healthy ladder the share of replicas from the hot end rises evenly from 0 to 1. Where
 * replicas turn back, it rises within a few rungs. */
static void advise_on_bottleneck(struct text *text, const struct ladder_statistics *ladder)
{
    const double *from_hot = ladder->figures[RUNG_FROM_HOT];
    size_t cold = 0, hot = ladder->rungs - 1;
    while (cold + 2 < ladder->rungs && from_hot[cold + 1] < 0.1)
        cold++;
    while (hot > cold + 1 && from_hot[hot - 1] > 0.7)
        hot--;
    text_append(text, "Swaps succeed, but most replicas from the hot end turn back ");
    append_span(text, ladder, cold, hot);
    text_append(text, ". Raise run.warmup and run.draws, or put more of tempering.betas there.");
}

/* Even with ideal moves, the first arrivals take about as long as rungs / 3 trips do later. */
static double ideal_crossings(const struct ladder_statistics *ladder)
{
    return ladder->scans / ladder_statistics_ideal_interval(ladder) - ladder->rungs / 3.0;
}

static bool is_blocked(const struct ladder_statistics *ladder)
{
    return ideal_crossings(ladder) > BLOCKED * (ladder_statistics_crossings(ladder) + 1);
}

static bool is_hopeless(const struct ladder_statistics *ladder)
{
    return ladder->scans >= HOPELESS_SCANS && ladder_statistics_crossings(ladder) == 0 &&
           (has_gap(ladder) || is_blocked(ladder));
}

static bool has_trapped_replicas(const struct summary *summary)
{
    double rungs = 0;
    for (size_t i = 0; i < summary->pool->chain_count; i++)
        rungs += (double)summary->ladders[i].rungs;
    return summary->effective_stays < LEAST_EFFECTIVE_STAYS &&
           (double)summary->returns >= TRAPPING_RETURNS * rungs;
}

/* By the time the first replicas are back, the ladder has been crossed about 0.6 times for each. */
static double wanted_crossings(const struct summary *summary,
                               const struct ladder_statistics *ladder)
{
    const double ladders = summary->tempered_count;
    const double wanted = fmax(LEAST_CROSSINGS / ladders, LEAST_CROSSINGS_OF_A_LADDER);
    if (summary->round_trips >= LEAST_ROUND_TRIPS)
        return wanted;
    return fmax(wanted, LEAST_ROUND_TRIPS / ladders + 0.6 * ladder->rungs);
}

static void advise_on_length(struct text *text, const struct ladder_statistics *ladder,
                             double wanted)
{
    const double crossings = ladder_statistics_crossings(ladder), scans = ladder->scans;
    const double at_best =
        ladder_statistics_ideal_interval(ladder) * (wanted + ladder->rungs / 3.0);
    /* The lag makes a few crossings understate their rate. */
    const double at_this_rate =
        scans * (wanted + ladder->rungs / 6.0) / (crossings + ladder->rungs / 6.0);
    const double draws = fmax(fmax(at_best, at_this_rate), scans);
    text_append(text,
                "The run is too short for its ladder: raise run.draws to %.0f or more, which "
                "--resume can do.",
                100 * ceil(1.5 * draws / 100));
}

static void advise(struct text *text, const struct summary *summary, size_t chain)
{
    const struct ladder_statistics *ladder = &summary->ladders[chain];
    const struct trace_file *file = summary->pool->chains[chain].file;
    const bool suspects_path = summary_is_multimodal(summary) && file->path == PATH_POWER;
    const size_t crossings = ladder_statistics_crossings(ladder);
    if (has_gap(ladder))
        advise_on_gap(text, ladder);
    else if (is_blocked(ladder) || (suspects_path && crossings == 0))
        advise_on_bottleneck(text, ladder);
    else
        advise_on_length(text, ladder, wanted_crossings(summary, ladder));
    if (suspects_path)
        text_append(
            text,
            " But first set tempering.path: modes, if the model allows it. On the power path it "
            "can have phase transitions that no ladder crosses.");
}

/* The tempered ladder with the fewest crossings. */
static size_t slowest_ladder(const struct summary *summary)
{
    size_t slowest = 0;
    while (summary->ladders[slowest].rungs == 1)
        slowest++;
    for (size_t i = slowest; i < summary->pool->chain_count; i++)
        if (summary->ladders[i].rungs > 1 &&
            ladder_statistics_crossings(&summary->ladders[i]) <
                ladder_statistics_crossings(&summary->ladders[slowest]))
            slowest = i;
    return slowest;
}

static void append_lack(struct text *text, size_t count, const char *what, size_t needed)
{
    if (count < needed)
        text_append(text, " %s: %zu of the %zu needed.", what, count, needed);
}

/* A search that was still finding modes does not show that only one matters. */
static bool may_be_trapped(const struct summary *summary)
{
    bool may_be = summary_is_multimodal(summary);
    for (size_t i = 0; i < summary->search_count; i++)
        may_be |= found_modes_are_incomplete(&summary->searches[i]);
    return may_be;
}

static void review_round_trips(struct summary *summary)
{
    const bool is_multimodal = may_be_trapped(summary);
    const size_t slowest = slowest_ladder(summary);
    const struct ladder_statistics *ladder = &summary->ladders[slowest];
    if (summary->circulates) {
        if (has_gap(ladder))
            advise_on_gap(findings_add(&summary->findings, SEVERITY_CAUTION), ladder);
        return;
    }
    if (has_trapped_replicas(summary)) {
        text_append(findings_add(&summary->findings, SEVERITY_FAULT),
                    "A few replicas are trapped at the cold end, and supply most of the draws, "
                    "while the others made %zu round trips. The draws may be from a wrong mode, "
                    "however good their ESS and R-hat, and more of them will hardly mend that. Try "
                    "another run.seed, or another tempering.path.",
                    summary->round_trips);
        return;
    }
    struct text *text =
        findings_add_curable(&summary->findings, is_multimodal ? SEVERITY_FAULT : SEVERITY_CAUTION,
                             is_hopeless(ladder) ? NULL : "round trips");
    text_append(text, "Too few replicas crossed the ladder.");
    append_lack(text, summary->round_trips, "Whole round trips", LEAST_ROUND_TRIPS);
    append_lack(text, summary->arrivals, "Arrivals at rung 0", LEAST_CROSSINGS);
    append_lack(text, summary->returns, "Returns to the hottest rung", LEAST_CROSSINGS);
    if (summary->effective_stays < LEAST_EFFECTIVE_STAYS && summary->returns >= LEAST_CROSSINGS)
        text_append(text, " Most draws are from one or two stays at rung 0, or from replicas that "
                          "have not gone back since.");
    if (summary->pool->chain_count > 1 &&
        ladder_statistics_crossings(ladder) < LEAST_CROSSINGS_OF_A_LADDER)
        text_append(text, " Ladder %zu was not crossed %d times each way, as each must be.",
                    slowest, LEAST_CROSSINGS_OF_A_LADDER);
    text_append(text, is_multimodal ? " The draws may be from a wrong mode, and the modes' "
                                      "probabilities are unknown. "
                                    : " If the posterior has several modes, some may be missed. ");
    advise(text, summary, slowest);
}

/* Of the ladder that stops soonest. */
static double hottest_beta(const struct summary *summary)
{
    double beta = 0;
    for (size_t i = 0; i < summary->pool->chain_count; i++)
        beta = fmax(beta, summary->ladders[i].figures[RUNG_BETA][summary->ladders[i].rungs - 1]);
    return beta;
}

/* Round trips prove little if the hot end can itself be trapped. */
static void warn_of_traps(struct summary *summary, double beta)
{
    struct text *text = findings_add(&summary->findings, SEVERITY_FAULT);
    if (beta == 1)
        text_append(text,
                    "%s not tempered, and this model has modes that trap a chain. The draws may be "
                    "from a wrong mode however good their ESS and R-hat, and the modes' "
                    "probabilities and the log evidence are unknown. Set tempering.temperatures: "
                    "auto.",
                    summary->tempered_count ? "Some chains are" : "The run is");
    else
        text_append(text,
                    "The ladder stops at beta = %.4g, where this model's modes may still trap a "
                    "chain. The draws may be from a wrong mode, and the modes' probabilities are "
                    "unknown. End the ladder at 0, as tempering.betas: auto does.",
                    beta);
}

static void review_hot_end(struct summary *summary)
{
    const double beta = hottest_beta(summary);
    const char *reach = summary->pool->analysis->reach_of_reference;
    if (beta > 0 && may_be_trapped(summary))
        warn_of_traps(summary, beta);
    else if (beta > 0)
        text_append(findings_add(&summary->findings, SEVERITY_NOTE),
                    "ESS and R-hat cannot show a mode that the run never reached. To look for "
                    "others, %s.",
                    beta == 1 ? "set tempering.temperatures: auto" : "end tempering.betas with 0");
    else if (reach && summary->pool->first->path == PATH_REFERENCE)
        text_append(findings_add(&summary->findings, SEVERITY_NOTE), "%s", reach);
}

void review_tempering(struct summary *summary)
{
    review_hot_end(summary);
    if (summary->tempered_count > 0)
        review_round_trips(summary);
}

void review_evidence(struct summary *summary)
{
    if (summary->evidence_obstacle.length)
        text_append(findings_add(&summary->findings,
                                 summary->tempered_count ? SEVERITY_CAUTION : SEVERITY_NOTE),
                    "No log evidence is given: %s.", text_string(&summary->evidence_obstacle));
}
