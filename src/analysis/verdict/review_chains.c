#include "analysis/verdict/review.h"

#include <math.h>

/* The stricter limits are those of Vehtari et al. (2021) and Betancourt (2016). */
#define DOUBTFUL_R_HAT 1.01
#define FAULTY_R_HAT 1.05
#define LEAST_ESS 100.0
#define LEAST_E_BFMI 0.3
#define FAULTY_DIVERGENCES 0.1
#define DOUBTFUL_FAILURES 0.5
#define LEAST_DEEP_DIVERGENCES 10
#define DEEP 1.0
/* Beyond the noise of the two estimates of an ESS. */
#define MOST_FLATTERY 3

/* The element that a check likes least, and how many fail it. */
struct worst {
    const struct estimate *estimate;
    double value;
    size_t count;
};

static struct worst find_worst(const struct estimates *estimates,
                               double (*badness)(const struct estimate *), double limit)
{
    struct worst worst = {NULL, limit, 0};
    for (size_t i = 0; i <= estimates->count; i++) {
        const struct estimate *item =
            i < estimates->count ? &estimates->items[i] : &estimates->potential;
        const double value = badness(item);
        worst.count += value > limit;
        if (value > worst.value) {
            worst.estimate = item;
            worst.value = value;
        }
    }
    return worst;
}

static struct text *report_worst(struct summary *summary, bool is_fault, struct worst worst,
                                 const char *awaited)
{
    struct text *text = findings_add_curable(&summary->findings,
                                             is_fault ? SEVERITY_FAULT : SEVERITY_CAUTION, awaited);
    text_append(text, "For ");
    text_append_printable(text, text_string(&worst.estimate->name));
    if (worst.count > 1)
        text_append(text, " (the worst of %zu that fail this check)", worst.count);
    text_append(text, ", ");
    return text;
}

static double r_hat(const struct estimate *estimate)
{
    return estimate->of.r_hat;
}

static double negated_ess(const struct estimate *estimate)
{
    return -fmin(estimate->of.ess_bulk, estimate->of.ess_tail);
}

/* The rungs that a slow ladder would need, since independent replicas give rung 0 about their
 * number times the ESS of their mean. */
static double rungs_needed(const struct estimate *estimate)
{
    const bool is_slow = estimate->turnover > 0 && estimate->turnover < LEAST_ESS;
    const double claimed = fmax(estimate->of.ess_bulk / MOST_FLATTERY, LEAST_ESS);
    return is_slow ? claimed / estimate->turnover : 0;
}

static double lacks_mean(const struct estimate *estimate)
{
    return isnan(estimate->of.mean);
}

static double varies(const struct estimate *estimate)
{
    return !estimate->is_constant;
}

/* Untempered chains that disagree, though each mixes well where it is, are in different modes. */
static bool have_settled_apart(const struct summary *summary)
{
    bool have_settled = summary->pool->chain_count > 1 && summary->tempered_count == 0;
    for (size_t i = 0; have_settled && i < summary->pool->chain_count; i++) {
        struct pool alone = *summary->pool;
        alone.chains += i;
        alone.chain_count = 1;
        struct estimates own;
        struct error ignored;
        have_settled = estimates_create(&own, &alone, &(struct variable_request){.is_brief = true},
                                        &ignored) == STATUS_OK &&
                       !find_worst(&own, negated_ess, -LEAST_ESS).estimate &&
                       !find_worst(&own, r_hat, FAULTY_R_HAT).estimate;
        estimates_free(&own);
    }
    return have_settled;
}

static void review_convergence(struct summary *summary)
{
    const struct estimates *estimates = &summary->estimates;
    const size_t chains = summary->pool->chain_count;
    struct worst worst = find_worst(estimates, lacks_mean, 0);
    if (worst.estimate)
        text_append(report_worst(summary, true, worst, NULL), "some draws are not finite.");

    worst = find_worst(estimates, r_hat, DOUBTFUL_R_HAT);
    if (worst.value > FAULTY_R_HAT && have_settled_apart(summary))
        text_append(report_worst(summary, true, worst, NULL),
                    "R-hat is %.3f, above %g: the chains disagree, though each mixes well by "
                    "itself, so they are in different modes. Set tempering.temperatures: auto.",
                    worst.value, DOUBTFUL_R_HAT);
    else if (worst.estimate)
        text_append(report_worst(summary, worst.value > FAULTY_R_HAT, worst, "a lower R-hat"),
                    "R-hat is %.3f, above %g: the %s disagree. Raise run.warmup and run.draws.",
                    worst.value, DOUBTFUL_R_HAT, chains > 1 ? "chains" : "chain's halves");

    worst = find_worst(estimates, negated_ess, -LEAST_ESS * chains);
    if (worst.estimate)
        text_append(report_worst(summary, -worst.value < LEAST_ESS, worst, "a higher ESS"),
                    "the effective sample size is only %.0f; the estimates and their errors need "
                    "%g for each chain. Raise run.draws.",
                    floor(-worst.value), LEAST_ESS);

    worst = find_worst(estimates, rungs_needed, (double)summary->pool->first->rungs);
    if (worst.estimate)
        text_append(report_worst(summary, true, worst, "the ladder's turnover"),
                    "the ladder as a whole changes too slowly: the mean over its rungs has an ESS "
                    "of only %.0f. Swaps hide that from rung 0, so the errors shown may be far "
                    "too small. Raise run.draws, or set it to auto.",
                    floor(worst.estimate->turnover));
}

static void review_transitions(struct summary *summary)
{
    const struct transition_tally *tally = &summary->transitions;
    struct findings *findings = &summary->findings;
    /* Beside a wide mode, a narrow one has deep divergences too, but its own part supplies it. */
    const bool is_slow = tally->diverging > 0 && tally->own_e_bfmi < LEAST_E_BFMI;
    const bool is_deep = tally->diverging >= LEAST_DEEP_DIVERGENCES &&
                         tally->divergence_depth > DEEP &&
                         !(summary->weighs_modes && summary_is_multimodal(summary));
    const bool is_funnel = is_slow || is_deep;
    if (is_funnel) {
        struct text *text = findings_add(findings, SEVERITY_FAULT);
        text_append(text, "%zu of %zu transitions diverged, ", tally->diverging, tally->count);
        if (is_slow)
            text_append(text, "and E-BFMI is %.2f%s, below %g.", tally->own_e_bfmi,
                        summary->tempered_count ? " without the swaps" : "", LEAST_E_BFMI);
        else
            text_append(text, "mostly from where the density is highest.");
        text_append(text, " That is the mark of a funnel, where one parameter sets the scale of "
                          "others, and the chain cannot enter its neck. Write those others as that "
                          "scale times variables of a fixed scale (the non-centred form).");
    } else if (tally->diverging > 0) {
        const bool is_fault = tally->diverging > FAULTY_DIVERGENCES * tally->count;
        text_append(findings_add(findings, is_fault ? SEVERITY_FAULT : SEVERITY_CAUTION),
                    "%zu of %zu transitions diverged, so regions of high curvature may be "
                    "under-sampled. Set a smaller sampler.step_size.",
                    tally->diverging, tally->count);
    }
    if (tally->non_finite_on_any_rung > 0)
        text_append(findings_add(findings, SEVERITY_CAUTION),
                    "%zu transitions, %zu of them at rung 0, were rejected because the model's "
                    "density or gradient was not finite. That is right outside the model's "
                    "support. Anywhere else, the draws omit a region: run 'mmhmc check'.",
                    tally->non_finite_on_any_rung, tally->non_finite);
    const size_t failures = tally->projection_failed + tally->return_failed;
    if (failures > DOUBTFUL_FAILURES * tally->count)
        text_append(findings_add(findings, SEVERITY_CAUTION),
                    "%zu of %zu transitions were rejected because a projection failed. That wastes "
                    "time; set a smaller sampler.step_size.",
                    failures, tally->count);
    if (tally->e_bfmi < LEAST_E_BFMI && !is_funnel)
        text_append(findings_add(findings, SEVERITY_CAUTION),
                    "E-BFMI is %.2f, below %g: the energy moves slowly, so the tails may be "
                    "under-sampled. Raise run.draws, or temper.",
                    tally->e_bfmi, LEAST_E_BFMI);
}

static void review_lengths(struct summary *summary)
{
    const struct pool *pool = summary->pool;
    const struct trace_file *unfinished = NULL;
    bool differ = false;
    for (size_t i = 0; i < pool->chain_count; i++) {
        const struct trace_file *file = pool->chains[i].file;
        differ |= file->draws != pool->draws;
        if (!unfinished && file->draws < file->draws_requested)
            unfinished = file;
    }
    if (unfinished) {
        struct text *text = findings_add(&summary->findings, SEVERITY_CAUTION);
        text_append(text, "The run is unfinished: ");
        text_append_printable(text, unfinished->name);
        text_append(text, " has %zu of its %zu draws.", unfinished->draws,
                    unfinished->draws_requested);
    }
    if (differ)
        text_append(findings_add(&summary->findings, SEVERITY_NOTE),
                    "The files differ in length, so the table of variables uses the first %zu "
                    "draws of each.",
                    pool->draws);
}

void review_chains(struct summary *summary)
{
    if (summary->pool->draws < 4)
        text_append(findings_add_curable(&summary->findings, SEVERITY_FAULT, "a higher ESS"),
                    "ESS, R-hat and MCSE are undefined with fewer than 4 draws. Raise run.draws.");
    else if (!find_worst(&summary->estimates, varies, 0).estimate)
        text_append(findings_add(&summary->findings, SEVERITY_FAULT),
                    "The chain never moved, so its ESS, R-hat and MCSE are undefined. Set a "
                    "smaller sampler.step_size, or another run.init.");
    else
        review_convergence(summary);
    review_transitions(summary);
    review_lengths(summary);
}

void review_view(struct summary *summary)
{
    const struct estimates *estimates = &summary->estimates;
    struct findings *findings = &summary->findings;
    bool shows_unidentified = false;
    for (size_t i = 0; i < estimates->count; i++)
        shows_unidentified |= !estimates->items[i].is_identified;
    if (shows_unidentified)
        text_append(findings_add(findings, SEVERITY_NOTE),
                    "A variable shown has arbitrary signs or labels, so its means and R-hat say "
                    "nothing about the run.");
    if (estimates->passed_over.length)
        text_append(
            findings_add(findings, SEVERITY_NOTE),
            "Not shown, as its signs or labels are arbitrary: %s. 'mmhmc summary --var' shows it.",
            text_string(&estimates->passed_over));
    const struct trace_file *file = summary->pool->first;
    if (file->thinned) {
        struct text *text = findings_add(findings, SEVERITY_NOTE);
        text_append(text, "To save space, the file keeps only one draw in %zu of: ", file->stride);
        text_append_printable(text, file->thinned);
        text_append(text, ". Whatever needs that uses those draws. run.thin_unidentified sets it.");
    }
    if (estimates->stride > 1)
        text_append(findings_add(findings, SEVERITY_NOTE),
                    "To bound memory, the table of variables uses one draw in %zu, so the ESS of "
                    "all draws may be higher.",
                    estimates->stride);
    if (summary->rung > 0)
        text_append(findings_add(findings, SEVERITY_NOTE),
                    "Rung %zu is tempered, so its draws are not from the posterior. The modes, "
                    "warnings and verdict are about rung 0.",
                    summary->rung);
}
