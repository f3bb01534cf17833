#include "run/stopping_rule.h"

#include "analysis/summary.h"
#include "base/memory.h"
#include "models/registry.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define MOST_DRAWS ((size_t)1000000000000)
/* A summary looks at no more than about two million draws of a variable. */
#define MOST_ESS 1e6

/* From one review to the next the draws grow by a factor in this range. So all the reviews cost a
 * few times the last, and a run ends soon after it could. */
#define LEAST_GROWTH 1.15
#define MOST_GROWTH 2.0
#define BLIND_GROWTH 1.3 /* for a finding, which does not say how far it is from being cured */

enum {
    FIRST_REVIEW = 200,
    USUAL_DRAWS = 1000,
    /* A run with a fault that draws cannot cure still gets its ESS, if that costs no more. */
    PATIENT_DRAWS_PER_ESS = 25,
};

static const char *const keys[] = {"run.draws", "run.target_ess", "run.target_evidence_error",
                                   "run.max_draws"};

enum status stopping_rule_read(struct stopping_rule *rule, struct config *config,
                               struct text *notes, struct error *error)
{
    static const char *const automatic[] = {"auto", NULL};
    *rule = (struct stopping_rule){
        .draws = USUAL_DRAWS, .max_draws = 1000000, .ess = 400, .evidence_error = 0.15};
    rule->is_automatic =
        config_has(config, "run.draws") && config_word(config, "run.draws", automatic) == 0;
    if (!rule->is_automatic)
        TRY(config_count(config, "run.draws", 1, MOST_DRAWS, &rule->draws, error));
    TRY(config_positive(config, "run.target_ess", &rule->ess, error));
    if (rule->ess > MOST_ESS)
        return BAD_KEY(config, "run.target_ess", error,
                       "an ESS above %.0f cannot be measured; give run.draws a number instead",
                       MOST_ESS);
    TRY(config_positive(config, "run.target_evidence_error", &rule->evidence_error, error));
    TRY(config_count(config, "run.max_draws", 1, MOST_DRAWS, &rule->max_draws, error));
    if (rule->is_automatic && rule->max_draws < rule->draws)
        rule->draws = rule->max_draws;
    for (size_t i = 1; !rule->is_automatic && i < COUNT_OF(keys); i++)
        if (config_has(config, keys[i]))
            text_append(notes, "%s has no effect, since run.draws is not auto\n", keys[i]);
    return STATUS_OK;
}

bool stopping_rule_has_key(const char *key)
{
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (strcmp(key, keys[i]) == 0)
            return true;
    return false;
}

size_t stopping_rule_first_goal(const struct stopping_rule *rule, size_t draws)
{
    if (!rule->is_automatic)
        return rule->draws;
    return (size_t)fmin(fmax(FIRST_REVIEW, (double)draws + 1), (double)rule->max_draws);
}

/* Of the bulk and the tails of all that varies; NaN if nothing does. */
static double least_ess(const struct estimates *estimates)
{
    double least = fmin(estimates->potential.of.ess_bulk, estimates->potential.of.ess_tail);
    for (size_t i = 0; i < estimates->count; i++)
        least = fmin(least, fmin(estimates->items[i].of.ess_bulk, estimates->items[i].of.ess_tail));
    return least;
}

/* What a run lacks, and by what factor its draws should grow; 1 if it lacks nothing. */
struct lack {
    struct text words;
    double growth;
};

static struct text *add_lack(struct lack *lack, double growth)
{
    lack->growth = fmax(lack->growth, fmin(fmax(growth, LEAST_GROWTH), MOST_GROWTH));
    text_append(&lack->words, "%s", lack->words.length ? ", " : "");
    return &lack->words;
}

/* A target's shortfall is itself uncertain, so each step goes half of the way, on a log scale. */
static void find_lack(const struct stopping_rule *rule, const struct summary *summary,
                      struct lack *lack)
{
    const double ess = least_ess(&summary->estimates), error = summary->evidence.error;
    if (ess < rule->ess)
        text_append(add_lack(lack, sqrt(rule->ess / ess)), "ESS %.0f/%.0f", floor(ess), rule->ess);
    if (error > rule->evidence_error)
        text_append(add_lack(lack, error / rule->evidence_error), "evidence error %.3g/%g", error,
                    rule->evidence_error);
    for (size_t i = 0; i < summary->findings.count; i++) {
        const struct finding *finding = &summary->findings.items[i];
        if (finding->severity == SEVERITY_NOTE || !finding->awaited)
            continue;
        lack->growth = fmax(lack->growth, BLIND_GROWTH);
        const bool is_said = strstr(text_string(&lack->words), finding->awaited) ||
                             (ess < rule->ess && strstr(finding->awaited, "ESS"));
        if (!is_said)
            text_append(add_lack(lack, 1), "%s", finding->awaited);
    }
}

static bool has_lasting_fault(const struct findings *findings)
{
    for (size_t i = 0; i < findings->count; i++)
        if (findings->items[i].severity == SEVERITY_FAULT && !findings->items[i].awaited)
            return true;
    return false;
}

/* A lasting fault is believed only from the usual number of draws on: in fewer it may be chance.
 * One that came before the draws is not, and leaves them too little worth to wait for. */
static struct ruling judge(const struct stopping_rule *rule, const struct summary *summary)
{
    const double draws = (double)summary->pool->draws;
    struct lack lack = {.growth = 1};
    find_lack(rule, summary, &lack);
    struct ruling ruling = {lack.growth > 1 ? RULING_GO_ON : RULING_MET, summary->pool->draws, ""};
    if (summary->lacks_modes) {
        ruling.kind = RULING_INCURABLE;
    } else if (has_lasting_fault(&summary->findings)) {
        const bool earns_ess =
            least_ess(&summary->estimates) < rule->ess && draws < PATIENT_DRAWS_PER_ESS * rule->ess;
        ruling.kind = earns_ess || draws < USUAL_DRAWS ? RULING_GO_ON : RULING_INCURABLE;
        if (lack.words.length == 0)
            text_append(add_lack(&lack, USUAL_DRAWS / draws), "a fault to pass");
    }
    if (ruling.kind == RULING_GO_ON && ruling.goal >= rule->max_draws)
        ruling.kind = RULING_AT_LIMIT;
    if (ruling.kind == RULING_GO_ON)
        ruling.goal = (size_t)fmin(fmax(10 * ceil(draws * lack.growth / 10), FIRST_REVIEW),
                                   (double)rule->max_draws);
    snprintf(ruling.awaited, sizeof ruling.awaited, "%s", text_string(&lack.words));
    text_free(&lack.words);
    return ruling;
}

enum status stopping_rule_review(const struct stopping_rule *rule, const char *path,
                                 const char *name, struct ruling *ruling, struct error *error)
{
    struct trace_file file;
    struct pools pools = {0};
    struct summary summary = {0};
    enum status status = trace_file_open(&file, path, name, error);
    if (status == STATUS_OK)
        status = pools_create(&pools, &file, 1, model_analysis_of, error);
    if (status == STATUS_OK)
        status = summary_create(&summary, pools.items, &(struct variable_request){0}, error);
    if (status == STATUS_OK)
        *ruling = judge(rule, &summary);
    summary_free(&summary);
    pools_free(&pools);
    trace_file_close(&file);
    return status;
}
