/* What the search for modes shows, and what it cannot. */
#include "analysis/verdict/review.h"

#include "search/weighing.h"

#include <math.h>

/* A mode is given up once the ladder has made this many trips for each that it needs of the mode,
 * at the share that the search expects. */
#define HOPELESS_RATIO 20
/* Or it can be shown to be light, if its replicas stay no more than this many times as long as
 * others do. */
#define LONGEST_STAY 10

static struct text *add(struct summary *summary, const struct found_modes *found,
                        enum severity severity, const char *awaited)
{
    struct text *text = findings_add_curable(&summary->findings, severity, awaited);
    if (summary->search_count > 1) {
        text_append(text, "In ");
        text_append_printable(text, found->file->name);
        text_append(text, ": ");
    }
    return text;
}

static bool review_lone_starts(struct summary *summary, const struct found_modes *found)
{
    const struct trace_search *search = &found->search;
    if (found->file->rungs > 1 || search->modes < 2)
        return false;
    const bool is_safe = search->begins_in_first_mode && found_modes_count_mattering(found) == 1;
    text_append(add(summary, found, is_safe ? SEVERITY_CAUTION : SEVERITY_FAULT, NULL),
                "Chains from %zu starts ended apart, in %zu modes, and the run is not tempered. %s "
                "Set tempering.temperatures: auto.",
                search->starts, search->modes,
                is_safe ? "It began in the first, beside which the others seem to have no mass, "
                          "but only tempering can weigh them."
                        : "The draws may be from a wrong mode however good their ESS and R-hat.");
    return true;
}

/* By the search, or by the draws for what lies in none of its modes. */
static double expected_share(const struct found_modes *found, size_t mode)
{
    return mode < found->search.modes ? found->search.figures[MODE_SHARE][mode]
                                      : found->modes[mode].share.mean;
}

static bool lacks_trips(const struct found_modes *found, size_t mode)
{
    const bool has_part =
        mode == found->search.modes || found->search.figures[MODE_WEIGHT][mode] > 0;
    return has_part && found_modes_could_matter(found, mode) &&
           found->modes[mode].round_trips < LEAST_TRIPS_OF_A_MODE;
}

static bool is_hopeless(const struct found_modes *found, size_t mode)
{
    const double expected = expected_share(found, mode);
    const bool may_prove_light = found->modes[mode].share.mean < MATTERING_SHARE &&
                                 found_modes_stay(found, mode) < LONGEST_STAY;
    return !may_prove_light && (double)found->round_trips * fmax(expected, MATTERING_SHARE / 2) >
                                   HOPELESS_RATIO * LEAST_TRIPS_OF_A_MODE;
}

static void name_mode(struct text *text, const struct found_modes *found, size_t mode)
{
    if (mode == found->search.modes)
        text_append(text, "the %.0f%% of the draws that lie in none of the search's modes",
                    100 * found->modes[mode].share.mean);
    else
        text_append(
            text, "mode %zu, at potential %.1f, to which the search gives %.2g of the mass,", mode,
            found->search.figures[MODE_POTENTIAL][mode], found->search.figures[MODE_SHARE][mode]);
    text_append(text, " made %zu", found->modes[mode].round_trips);
}

/* A healthy ladder may carry the replicas of one mode and never those of another. */
static bool review_trips_of_modes(struct summary *summary, const struct found_modes *found)
{
    const size_t none = found->search.modes;
    if (summary->lacks_modes || !found->is_followed || !found->search.is_weighed ||
        found_modes_count_mattering(found) + found_modes_could_matter(found, none) < 2)
        return false;
    size_t lacking = 0;
    bool is_curable = true;
    for (size_t mode = 0; mode <= none; mode++)
        if (lacks_trips(found, mode)) {
            lacking++;
            is_curable &= !is_hopeless(found, mode);
        }
    if (lacking == 0)
        return false;
    struct text *text =
        add(summary, found, SEVERITY_FAULT, is_curable ? "round trips of each mode" : NULL);
    text_append(text, "Each mode that could matter must make %d round trips of its own, but ",
                LEAST_TRIPS_OF_A_MODE);
    for (size_t mode = 0, named = 0; mode <= none; mode++)
        if (lacks_trips(found, mode)) {
            text_append(text, "%s", named++ ? ", and " : "");
            name_mode(text, found, mode);
        }
    text_append(text, ". So the modes' weights may be wrong. %s",
                is_curable ? "Raise run.draws, or set it to auto."
                : found->file->path == PATH_MODES
                    ? "More draws will not mend that. Try tempering.path: reference, or another "
                      "run.seed with run.warmup: auto."
                    : "More draws will not mend that. Set tempering.path: modes.");
    return true;
}

static bool review_saturation(struct summary *summary, const struct found_modes *found)
{
    const struct trace_search *search = &found->search;
    if (!found_modes_are_incomplete(found))
        return false;
    const bool rests_on_it = found->file->path == PATH_MODES;
    summary->lacks_modes |= rests_on_it;
    size_t found_once = 0;
    for (size_t mode = 0; mode < search->modes; mode++)
        found_once += search->figures[MODE_STARTS][mode] == 1;
    struct text *text = add(summary, found, rests_on_it ? SEVERITY_FAULT : SEVERITY_NOTE, NULL);
    text_append(text,
                "After %zu starts the search was still finding modes, or had more "
                "than it can weigh: of the %zu that it lists, %zu %s found only once. ",
                search->starts, search->modes, found_once, found_once == 1 ? "was" : "were");
    if (!rests_on_it) {
        text_append(text,
                    "So its list is incomplete, and the modes' weights rest on the ladder "
                    "alone, whose hot end is the %s.",
                    found->file->path == PATH_POWER ? "prior" : "broad reference");
        return true;
    }
    text_append(text, "The hot end covers only those listed, so the draws may leave others out, "
                      "and more draws will not mend that. Set tempering.path: reference");
    if (search->reference_barrier > 0)
        text_append(text, ", which would need about %.0f rungs", 2 * search->reference_barrier);
    text_append(text, "%s.",
                search->most_starts < MOST_STARTS ? ", or run.warmup: auto for a full search" : "");
    return true;
}

static bool review_hot_chain(struct summary *summary, const struct found_modes *found)
{
    const size_t apart = found->search.hot_end_modes;
    if (!summary_has_hot_chain(summary, found->file) || apart == 1)
        return false;
    struct text *text = add(summary, found, apart ? SEVERITY_FAULT : SEVERITY_CAUTION, NULL);
    if (apart)
        text_append(text,
                    "The hottest rung is a chain, and chains like it from different starts ended "
                    "apart, in %zu %s. Their weights cannot be known from this run. Give the model "
                    "exact draws of its prior (draw_prior), or make each a model of its own.",
                    apart,
                    found->search.is_implicit ? "pieces of the manifold or modes of the prior"
                                              : "modes of the prior");
    else
        text_append(text, "The hottest rung is a chain that has not been shown to mix between "
                          "independent starts, so it may never reach some of the space. A new run "
                          "with run.warmup: auto checks that.");
    return true;
}

/* By the rule of three: what n starts all missed draws in under 3 / n of them, at 95%. */
static void note_reach(struct summary *summary)
{
    const struct found_modes *first = summary->searches;
    size_t starts = 0;
    for (size_t i = 0; i < summary->search_count; i++)
        starts += summary->searches[i].search.starts;
    const bool is_tempered = first->file->rungs > 1;
    if (!is_tempered)
        return;
    struct text *text = findings_add(&summary->findings, SEVERITY_NOTE);
    if (starts > 0)
        text_append(
            text,
            "The search made %zu starts. A mode that under %.0f%% of such starts lead to may "
            "have been missed, whatever its mass: a narrow peak, or one far from them all. "
            "If you suspect one, give a state in it as run.init, and it is weighed too.",
            starts, fmin(ceil(300 / (double)starts), 100));
    else if (first->search.is_implicit)
        text_append(text,
                    "No run can rule out a narrow peak that no chain met%s. If you suspect one, "
                    "compare an untempered run that has a state in it as run.init.",
                    first->search.hot_end_modes
                        ? ", or a piece of the manifold that no start fell on"
                        : "");
    else
        text_append(
            text, "This run made no search for modes, so a narrow peak, or a mode far outside "
                  "its hot end, may have been missed. A new run with run.warmup: auto makes one.");
}

/* Each check speaks of the first file that fails it. */
void review_search(struct summary *summary)
{
    bool (*const checks[])(struct summary *, const struct found_modes *) = {
        review_lone_starts, review_hot_chain, review_saturation, review_trips_of_modes};
    for (size_t check = 0; check < sizeof checks / sizeof *checks; check++)
        for (size_t i = 0; i < summary->search_count; i++)
            if (checks[check](summary, &summary->searches[i]))
                break;
    note_reach(summary);
}
