#include "cli/summary_output.h"

#include "cli/grid.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static void append_files(struct text *text, const struct pool *pool)
{
    for (size_t i = 0; i < pool->chain_count; i++) {
        if (pool->chains[i].index > 0)
            continue;
        text_append(text, "%s", i ? ", " : "");
        text_append_printable(text, pool->chains[i].file->name);
    }
}

static void print_heading(const struct summary *summary)
{
    const struct pool *pool = summary->pool;
    struct text text = {0};
    append_files(&text, pool);
    text_append(&text, ": ");
    text_append_printable(&text, pool->first->model);
    printf("%s, %zu %s%s of %zu draw%s, sampled in %.*f s\n", text_string(&text), pool->chain_count,
           summary->tempered_count ? "ladder" : "chain", plural(pool->chain_count), pool->draws,
           plural(pool->draws), summary->seconds < 10 ? 2 : 0, summary->seconds);
    text_free(&text);
}

/* To about three digits of the standard deviation. */
static void add_scaled(struct grid *grid, double value, double sd)
{
    const double decimals = fmax(0, 2 - floor(log10(sd)));
    char format[16] = "%.6g";
    if (decimals <= 8 && fabs(value) < 1e10)
        snprintf(format, sizeof format, "%%.%df", (int)decimals);
    grid_number(grid, format, value);
}

static void add_estimate(struct grid *grid, const struct estimate *estimate, double seconds)
{
    const struct diagnostics *d = &estimate->of;
    grid_text(grid, text_string(&estimate->name));
    if (estimate->is_constant) {
        grid_number(grid, "%.6g", fabs(d->mean) <= d->greatest - d->least ? 0 : d->mean);
        grid_text(grid, "constant");
    } else {
        const double located[] = {d->mean, d->sd, d->q5, d->median, d->q95, d->mcse_mean};
        for (size_t i = 0; i < sizeof located / sizeof *located; i++)
            add_scaled(grid, located[i], d->sd);
        grid_number(grid, "%.0f", d->ess_bulk);
        grid_number(grid, "%.0f", d->ess_tail);
        grid_number(grid, d->ess_bulk < 100 * seconds ? "%.3g" : "%.0f", d->ess_bulk / seconds);
        grid_number(grid, d->r_hat < 100 ? "%.3f" : "%.2g", d->r_hat);
    }
    grid_end_row(grid);
}

static bool is_folded(const struct summary *summary, const struct estimate *estimate)
{
    const char *variable = summary->pool->analysis->folded_variable;
    const char *name = text_string(&estimate->name);
    return variable && !summary->has_chosen_variables &&
           strncmp(name, variable, strlen(variable)) == 0 && name[strlen(variable)] == '[';
}

static void print_estimates(const struct summary *summary)
{
    struct grid grid = {0};
    grid_number(&grid, summary->rung ? "rung %.0f" : "variable", summary->rung);
    grid_heading(&grid, "mean,sd,5%,50%,95%,mcse,ess_bulk,ess_tail,ess/s,r_hat");
    grid_end_row(&grid);
    size_t folded = 0;
    for (size_t i = 0; i < summary->estimates.count; i++)
        if (is_folded(summary, &summary->estimates.items[i]))
            folded++;
        else
            add_estimate(&grid, &summary->estimates.items[i], summary->seconds);
    add_estimate(&grid, &summary->estimates.potential, summary->seconds);
    grid_print(&grid);
    paragraph_print("Key:", "potential is minus the log posterior density, up to a constant; mcse "
                            "is the Monte Carlo error of the mean.");
    if (folded)
        printf("The %zu %s are checked too; --var shows them.\n", folded,
               summary->pool->analysis->folded_variable);
}

static void print_fit(const struct fit *fit, const char *model_key)
{
    struct grid grid = {0};
    grid_heading(&grid, "fit,observed,5%,50%,95%,above");
    grid_end_row(&grid);
    for (const struct fit_check *check = fit->items; check < fit->items + fit->count; check++) {
        const double values[] = {check->observed, check->q5, check->median, check->q95};
        grid_text(&grid, check->name);
        for (size_t i = 0; i < sizeof values / sizeof *values; i++)
            grid_number(&grid, fabs(values[i]) < 100 ? "%.3g" : "%.0f", values[i]);
        grid_number(&grid, "%.2f", check->above);
        grid_end_row(&grid);
    }
    grid_print(&grid);
    struct text key = {0};
    text_append(
        &key,
        "the quantiles are over %zu data set%s drawn from the posterior; above is the share "
        "of them above the observed value, and near 0 or 1 marks a feature that the model "
        "misses. %s",
        fit->replicates, plural(fit->replicates), model_key);
    paragraph_print("Key:", text_string(&key));
    text_free(&key);
}

static void print_transitions(const struct transition_tally *tally)
{
    printf("\nTransitions: acceptance %.2f, %.1f steps each", tally->acceptance_rate, tally->steps);
    if (!isnan(tally->e_bfmi))
        printf(", E-BFMI %.2f", tally->e_bfmi);
    printf(
        "\nOf %zu: %zu diverged, %zu failed a projection, %zu failed to return, %zu not finite\n",
        tally->count, tally->diverging, tally->projection_failed, tally->return_failed,
        tally->non_finite);
    if (tally->projection_failed + tally->return_failed > 0)
        printf(
            "A failed projection or return is a rejection, which costs time and adds no bias.\n");
}

static void add_mode_name(struct grid *grid, const struct modes *modes, size_t label)
{
    struct text name = {0};
    modes_append_name(modes, label, &name);
    grid_text(grid, text_string(&name));
    text_free(&name);
}

static void print_rungs(const struct summary *summary, size_t chain)
{
    static const char *const formats[RUNG_FIGURES] = {
        [RUNG_BETA] = "%.4g",      [RUNG_STEP_SIZE] = "%.3g",  [RUNG_STRENGTH] = "%.2g",
        [RUNG_STEPS] = "%.1f",     [RUNG_ACCEPTANCE] = "%.2f", [RUNG_POTENTIAL] = "%.1f",
        [RUNG_SWAP_RATE] = "%.2f", [RUNG_FROM_HOT] = "%.2f",
    };
    const struct ladder_statistics *ladder = &summary->ladders[chain];
    const struct modes *modes = &summary->modes;
    size_t place = 0;
    for (size_t i = 0; i < chain; i++)
        place += summary->ladders[i].rungs;
    struct grid grid = {0};
    grid_heading(&grid, "rung,beta,step,field,steps,accept,potential,swap,from_hot");
    for (size_t label = modes->count; label-- > 0;)
        add_mode_name(&grid, modes, label);
    grid_end_row(&grid);
    for (size_t rung = 0; rung < ladder->rungs; rung++, place++) {
        grid_number(&grid, "%.0f", rung);
        for (size_t figure = 0; figure < RUNG_FIGURES; figure++)
            grid_number(&grid, formats[figure], ladder->figures[figure][rung]);
        for (size_t label = modes->count; label-- > 0;)
            grid_number(&grid, "%.2f", modes->items[label].places[place].share);
        grid_end_row(&grid);
    }
    printf("\nLadder %zu, on the %s path:", chain,
           path_name(summary->pool->chains[chain].file->path));
    grid_print(&grid);
    paragraph_print("Key:", "rung 0 is the posterior; field is the magnetic strength; swap is the "
                            "rate with the next rung; from_hot is the share of replicas on their "
                            "way from the hottest rung, and should rise with no jump.");
}

static void print_tempering(const struct summary *summary)
{
    printf("\nRound trips: %zu", summary->round_trips);
    if (summary->pool->chain_count > 1) {
        for (size_t i = 0; i < summary->pool->chain_count; i++)
            printf("%s%zu", i ? " + " : " = ", summary->ladders[i].round_trips);
    }
    printf(" (one replica, from the hottest rung to rung 0 and back)\n");
    printf("Crossings: %zu arrivals at rung 0, %zu returns to the hottest rung\n",
           summary->arrivals, summary->returns);
    printf("Barrier: %.2f, the sum of the swaps' rejection rates\n", summary->barrier);
    if (isnan(summary->evidence.value))
        printf("Log evidence: not given\n");
    else
        printf("Log evidence: %.3f +- %.3f (one standard error)\n", summary->evidence.value,
               summary->evidence.error);
}

/* The rung, and so the magnetic structure, that most of a mode's visits came from. */
static void add_finder(struct grid *grid, const struct summary *summary, const struct mode *mode)
{
    struct text text = {0};
    const struct mode_place *place = mode->places;
    size_t most = 0;
    for (size_t i = 0; i < summary->pool->chain_count; i++)
        for (size_t rung = 0; rung < summary->ladders[i].rungs; rung++, place++) {
            if (place->found <= most)
                continue;
            most = place->found;
            text_free(&text);
            if (summary->pool->chain_count > 1)
                text_append(&text, "ladder %zu ", i);
            text_append(&text, "rung %zu (%zu)", rung, most);
        }
    grid_text(grid, most ? text_string(&text) : "-");
    text_free(&text);
}

static void print_modes(const struct summary *summary)
{
    struct grid grid = {0};
    const struct mode_labels *labels = summary->modes.labels;
    grid_heading(&grid, labels->name_key);
    grid_heading(&grid, "share,probability,error,visits,most found by,potential");
    grid_heading(&grid, labels->variable);
    grid_end_row(&grid);
    for (size_t label = summary->modes.count; label-- > 0;) {
        const struct mode *mode = &summary->modes.items[label];
        if (mode->draws == 0)
            continue;
        add_mode_name(&grid, &summary->modes, label);
        grid_number(&grid, "%.3f", mode->share.mean);
        grid_number(&grid, "%.3f", summary_mode_probability(summary, mode));
        grid_number(&grid, "%.3f", summary_mode_error(summary, mode));
        grid_number(&grid, "%.0f", mode->visits);
        add_finder(&grid, summary, mode);
        grid_number(&grid, "%.1f", mode->potential);
        grid_list(&grid, mode->means, summary->modes.width, summary->modes.width);
        grid_end_row(&grid);
    }
    grid_print(&grid);
    struct text key = {0};
    text_append(&key, "a draw's %s is %s%s", labels->name_key, labels->named_by,
                summary->weighs_modes
                    ? ", and one not listed was never drawn; visits counts the replicas that held "
                      "it at rung 0, each fresh from the hottest rung."
                    : ". In this run its share of the draws is no estimate of its probability, and "
                      "others may be missing.");
    paragraph_print("Key:", text_string(&key));
    text_free(&key);
}

static void print_findings(const struct findings *findings, const char *verdict)
{
    putchar('\n');
    for (enum severity severity = SEVERITY_NOTE; severity <= SEVERITY_FAULT; severity++)
        for (size_t i = 0; i < findings->count; i++)
            if (findings->items[i].severity == severity)
                paragraph_print(severity == SEVERITY_NOTE ? "Note:" : "Warning:",
                                text_string(&findings->items[i].text));
    paragraph_print("Verdict:", verdict);
}

void summary_print(const struct summary *summary, size_t ladder)
{
    print_heading(summary);
    if (summary->ladders[ladder].rungs > 1)
        print_rungs(summary, ladder);
    print_estimates(summary);
    if (summary->modes.count > 0)
        print_modes(summary);
    if (summary->fit.count > 0)
        print_fit(&summary->fit, summary->pool->analysis->fit_key);
    summary_print_searches(summary);
    print_transitions(&summary->transitions);
    if (summary->tempered_count > 0)
        print_tempering(summary);
    print_findings(&summary->findings, summary_verdict(summary));
}

static void add_contender(struct grid *grid, const struct contender *item)
{
    struct text files = {0};
    append_files(&files, item->summary->pool);
    grid_text(grid, text_string(&item->label));
    grid_number(grid, "%.2f", item->evidence.value);
    grid_number(grid, "%.2f", item->evidence.error);
    grid_number(grid, "%.2f", item->difference.value);
    grid_number(grid, "%.3f", item->probability);
    grid_number(grid, "%.0f", item->summary->round_trips);
    grid_text(grid, !summary_converged(item->summary) ? "NOT CONVERGED"
                    : isnan(item->evidence.value)     ? "no evidence"
                                                      : "converged");
    grid_text(grid, text_string(&files));
    grid_end_row(grid);
    text_free(&files);
}

void comparison_print(const struct comparison *comparison)
{
    struct grid grid = {0};
    printf("%zu models, compared by evidence\n", comparison->count);
    grid_heading(&grid, "model,log_evidence,error,difference,probability,round_trips,status,files");
    grid_end_row(&grid);
    for (size_t i = 0; i < comparison->count; i++)
        add_contender(&grid, &comparison->items[i]);
    grid_print(&grid);
    for (size_t i = 0; i < comparison->count; i++) {
        const struct findings *findings = &comparison->items[i].summary->findings;
        if (findings_worst(findings) > SEVERITY_NOTE)
            printf("\n%s\n", text_string(&comparison->items[i].label));
        for (size_t j = 0; j < findings->count; j++)
            if (findings->items[j].severity > SEVERITY_NOTE)
                paragraph_print("Warning:", text_string(&findings->items[j].text));
    }
    print_findings(&comparison->findings, text_string(&comparison->verdict));
}

static void add_scores(struct grid *grid, const struct holdout_scores *kinds, const double *scores,
                       const char *status)
{
    for (size_t s = 0; s < kinds->count; s++)
        grid_number(grid, kinds->columns[s].format, scores[s]);
    if (status)
        grid_text(grid, status);
    grid_end_row(grid);
}

void validation_print(const struct validation *validation)
{
    const struct holdout_scores *kinds = validation->kinds;
    struct grid grid = {0};
    bool all_converged = true;
    grid_heading(&grid, "fold");
    for (size_t s = 0; s < kinds->count; s++)
        grid_heading(&grid, kinds->columns[s].name);
    grid_heading(&grid, "status");
    grid_end_row(&grid);
    for (size_t k = 0; k < validation->count; k++) {
        grid_number(&grid, "%.0f", (double)k + 1);
        add_scores(&grid, kinds, validation->scores[k],
                   validation->converged[k] ? "converged" : "NOT CONVERGED");
        all_converged &= validation->converged[k];
    }
    grid_text(&grid, "mean");
    add_scores(&grid, kinds, validation->means, NULL);
    grid_text(&grid, "error");
    add_scores(&grid, kinds, validation->errors, NULL);
    grid_print(&grid);
    paragraph_print("Key:", kinds->key);
    if (!all_converged)
        paragraph_print("Warning:",
                        "A fold that has not been shown to converge may score worse than "
                        "the model would. 'mmhmc summary' on its file says why.");
}
