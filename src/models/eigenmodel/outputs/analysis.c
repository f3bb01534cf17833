/* What the eigenmodel adds to the analysis of its output. */
#include "analysis/summary.h"
#include "base/memory.h"
#include "input/text/words.h"
#include "models/eigenmodel/covariates.h"
#include "models/eigenmodel/eigenmodel.h"
#include "models/eigenmodel/outputs/fit.h"
#include "models/eigenmodel/outputs/latent.h"
#include "models/eigenmodel/outputs/scores.h"
#include "models/eigenmodel/outputs/tables.h"

#include <stdlib.h>
#include <string.h>

/* In standard deviations of the prior. */
#define FAR_OUT 5

static size_t count_signatures(size_t factors)
{
    return factors + 1;
}

/* "++-" for two positive eigenvalues of three. */
static void append_signature(size_t positives, size_t factors, struct text *text)
{
    for (size_t k = 0; k < factors; k++)
        text_append(text, k < positives ? "+" : "-");
}

static const struct mode_labels signatures = {
    .variable = "eigenvalues",
    .count = count_signatures,
    .classify = latent_signature,
    .append_name = append_signature,
    .named_by = "its eigenvalues' signs",
    .name_key = "signature",
    .number_key = "positive",
};

static const struct export_table tables[] = {
    {"pairs", "the posterior probability of an edge, for every pair of nodes", export_pairs, false},
    {"predictions", "the likeliest pairs that are unobserved or have no edge", export_predictions,
     true},
    {"positions", "the nodes' latent positions, aligned across draws", export_positions, false},
    {"fit", "the network's statistics against the posterior predictive", export_fit, false},
    {"degrees", "each node's degree against the posterior predictive", export_degrees, false},
    {"edges", "the edges that the run was given", export_edges, false},
};

static bool is_listed(const char *key, const char *const *keys)
{
    while (*keys && strcmp(key, *keys) != 0)
        keys++;
    return *keys != NULL;
}

/* The last two are not in files of format 1, which must pool with those that have their defaults.
 */
static bool is_neutral_key(const char *key, const char *value)
{
    return is_listed(key, network_reading_keys) || is_listed(key, covariate_keys) ||
           strcmp(key, "force") == 0 ||
           (strcmp(key, "node_effects") == 0 && strcmp(value, "false") == 0) ||
           (strcmp(key, "coefficient_variance") == 0 &&
            strtod(value, NULL) == eigenmodel_default_prior(0).coefficient_variance);
}

static enum status describe_covariates(const struct trace_file *file, struct text *settings,
                                       uint64_t *checksum, struct error *error)
{
    struct stored_covariates covariates;
    const enum status status = stored_covariates_read(&covariates, file, error);
    for (size_t p = 0; status == STATUS_OK && p < covariates.names.count; p++) {
        text_append(settings, p ? " + " : "covariates: ");
        text_append_printable(settings, covariates.names.items[p]);
        text_append(settings, "%s", p + 1 == covariates.names.count ? "\n" : "");
        *checksum = checksum_add(*checksum, covariates.items[p].values,
                                 covariates.sizes[p] * sizeof(double));
    }
    stored_covariates_free(&covariates);
    return status;
}

static void review_prior(struct summary *summary)
{
    static const char key[] = "eigenvalue_variance: ", name[] = "eigenvalues[";
    const char *line = strstr(text_string(&summary->pool->settings), key);
    const double sd = line ? sqrt(strtod(line + strlen(key), NULL)) : NAN;
    double largest = 0;
    for (size_t i = 0; i < summary->estimates.count; i++)
        if (strncmp(text_string(&summary->estimates.items[i].name), name, strlen(name)) == 0)
            largest = fmax(largest, fabs(summary->estimates.items[i].of.mean));
    const double unit = pow(10, floor(log10(largest * largest)));
    if (largest > FAR_OUT * sd)
        text_append(
            findings_add(&summary->findings, SEVERITY_NOTE),
            "An eigenvalue lies %.0f of its prior's standard deviations from zero, so the "
            "prior shrinks the factors hard. For their true size, try model.eigenvalue_variance: "
            "%.10g. That need not predict better; 'mmhmc cross-validate' tells.",
            largest / sd, unit * round(largest * largest / unit));
}

const struct model_analysis eigenmodel_analysis = {
    .modes = &signatures,
    .tables = tables,
    .table_count = COUNT_OF(tables),
    .reach_of_reference = "The hot end covers every U and every sign, but only the eigenvalues' "
                          "magnitudes that warm-up found. To rule out a mode with one factor more "
                          "or fewer, compare the evidence of neighbouring ranks, with run.init: "
                          "auto.",
    .review = review_prior,
    .folded_variable = "node_effects",
    .check_fit = fit_if_quick,
    .fit_key = "shared_partners[k] counts the edges whose ends have k partners in common.",
    .scores = &link_prediction_scores,
    .is_neutral_key = is_neutral_key,
    .describe_given = describe_covariates,
};
