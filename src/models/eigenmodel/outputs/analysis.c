/* What the eigenmodel adds to the analysis of its output. */
#include "base/memory.h"
#include "input/network/network.h"
#include "models/eigenmodel/eigenmodel.h"
#include "models/eigenmodel/outputs/latent.h"
#include "models/eigenmodel/outputs/tables.h"

#include <string.h>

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
};

static bool is_neutral_key(const char *key)
{
    for (size_t i = 0; network_reading_keys[i]; i++)
        if (strcmp(key, network_reading_keys[i]) == 0)
            return true;
    return strcmp(key, "force") == 0;
}

const struct model_analysis eigenmodel_analysis = {
    .modes = &signatures,
    .tables = tables,
    .table_count = COUNT_OF(tables),
    .reach_of_reference = "The hot end covers every U and every sign, but only the eigenvalues' "
                          "magnitudes that warm-up found. To rule out a mode with one factor more "
                          "or fewer, compare the evidence of neighbouring ranks, with run.init: "
                          "auto.",
    .is_neutral_key = is_neutral_key,
};
