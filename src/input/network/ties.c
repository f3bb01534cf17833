#include "input/network/ties.h"

#include "base/memory.h"
#include "input/network/edge_list/known_headings.h"
#include "input/text/words.h"

#include <stdlib.h>

#define LEAST_KEY "model.threshold"
#define MOST_KEY "model.threshold_below"
#define BINS_KEY "model.bins"
#define LARGEST_USUAL_P 0.05

static enum status read_bins(struct tie_rule *rule, struct config *config, struct error *error)
{
    if (rule->kind != TIES_ORDINAL)
        return BAD_KEY(config, BINS_KEY, error, "makes levels, so it needs model.ties: ordinal");
    TRY(config_vector(config, BINS_KEY, &rule->bins, error));
    const double *bins = rule->bins.values;
    for (size_t k = 0; k < rule->bins.columns; k++)
        if (k + 1 == MAX_LEVELS || bins[k] <= (k ? bins[k - 1] : 0))
            return BAD_KEY(config, BINS_KEY, error,
                           "expected up to %zu rising numbers above 0, as in [1, 3, 10]",
                           MAX_LEVELS - 1);
    return STATUS_OK;
}

enum status tie_rule_read(struct tie_rule *rule, struct config *config, struct error *error)
{
    static const char *const kinds[] = {"binary", "ordinal", NULL};
    int kind = TIES_BINARY;
    *rule = (struct tie_rule){.least = NAN, .most = NAN};
    TRY(config_real(config, LEAST_KEY, &rule->least, error));
    TRY(config_real(config, MOST_KEY, &rule->most, error));
    TRY(config_choice(config, "model.ties", kinds, &kind, error));
    rule->kind = (enum tie_kind)kind;
    if (rule->kind == TIES_ORDINAL && tie_rule_key(rule))
        return BAD_KEY(config, tie_rule_key(rule), error,
                       "makes ties binary, but model.ties is ordinal; model.bins makes levels");
    if (rule->most < rule->least)
        return BAD_KEY(config, MOST_KEY, error,
                       "is less than " LEAST_KEY ", so no value is an edge");
    return config_has(config, BINS_KEY) ? read_bins(rule, config, error) : STATUS_OK;
}

void tie_rule_free(struct tie_rule *rule)
{
    free(rule->bins.values);
    rule->bins = (struct matrix){0};
}

const char *tie_rule_key(const struct tie_rule *rule)
{
    if (!isnan(rule->least))
        return LEAST_KEY;
    if (!isnan(rule->most))
        return MOST_KEY;
    return rule->bins.values ? BINS_KEY : NULL;
}

bool tie_rule_apply(struct tie_rule *rule, double value, double *tie)
{
    *tie = value;
    if (isnan(value))
        return true;
    if (!tie_rule_key(rule)) {
        rule->has_refused_weight = rule->kind == TIES_BINARY && value != 0 && value != 1;
        return !rule->has_refused_weight;
    }
    rule->has_fraction |= value > 0 && value < 1;
    rule->has_improbable |= value < 0 || value > 1;
    *tie = rule->kind == TIES_BINARY && !(value < rule->least) && !(value > rule->most);
    rule->zeros_as_edges += value == 0 && *tie == 1;
    for (size_t k = 0; k < rule->bins.columns && value >= rule->bins.values[k]; k++)
        *tie = rule->bins.values[k];
    return true;
}

const char *tie_rule_advice(const char *heading)
{
    if (heading_is_smaller_for_ties(heading))
        return "set model.threshold_below to the greatest value that counts as an edge "
               "(model.threshold to the least, if ties are large values), or keep the values as "
               "levels with 'ties: ordinal'";
    return "set model.threshold to the least value that counts as an edge (model.threshold_below "
           "to the greatest, for p-values and distances), or keep the values as levels with "
           "'ties: ordinal'";
}

void tie_rule_describe(const struct tie_rule *rule, const char *heading, struct text *notes,
                       struct text *warnings)
{
    const bool has_least = !isnan(rule->least), has_most = !isnan(rule->most);
    if (has_least && has_most)
        text_append(notes, "  an edge is a value from %g to %g\n", rule->least, rule->most);
    else if (has_least || has_most)
        text_append(notes, "  an edge is a value of %g or %s\n",
                    has_least ? rule->least : rule->most, has_least ? "more" : "less");
    const bool is_like_p = rule->least > 0 && rule->least <= LARGEST_USUAL_P &&
                           rule->has_fraction && !rule->has_improbable &&
                           !heading_is_score(heading);
    if (has_least && !has_most && (is_like_p || heading_is_smaller_for_ties(heading)))
        text_warn(warnings,
                  "model.threshold drops the small values%s%s%s; if they are p-values or "
                  "distances, set model.threshold_below in its place",
                  *heading ? " of '" : "", SHOWN(heading), *heading ? "'" : "");
}

static void recode(int8_t *codes, size_t count, const int8_t *level_of)
{
    for (size_t k = 0; k < count; k++)
        if (codes[k] != PAIR_UNOBSERVED)
            codes[k] = level_of[codes[k]];
}

static enum status recode_row(void *level_of, size_t i, int8_t *codes, struct error *error)
{
    (void)error;
    recode(codes, i, level_of);
    return STATUS_OK;
}

enum status ties_rank_levels(struct network *network, const double *coded, struct error *error)
{
    struct tie_rows *rows = &network->rows;
    bool is_used[INT8_MAX] = {rows->count < rows->nodes * (rows->nodes - 1)};
    int8_t level_of[INT8_MAX] = {0};
    for (size_t k = 0; k < rows->count; k++)
        if (rows->levels[k] != PAIR_UNOBSERVED)
            is_used[rows->levels[k]] = true;
    network->levels = 0;
    for (size_t code = 0; code < INT8_MAX; code++) {
        if (!is_used[code])
            continue;
        size_t level = 0;
        for (size_t other = 0; other < INT8_MAX; other++)
            level += is_used[other] && coded[other] < coded[code];
        if (level >= MAX_LEVELS)
            return BAD_INPUT(error, TOO_MANY_LEVELS, MAX_LEVELS);
        level_of[code] = (int8_t)level;
        network->level_values[level] = coded[code];
        network->levels++;
    }
    if (network->levels < 2)
        return BAD_INPUT(error, "every observed pair has the value %g, so there is nothing to fit",
                         network->level_values[0]);
    if (is_used[0] && level_of[0] == 0) {
        recode(rows->levels, rows->count, level_of);
        return STATUS_OK;
    }
    if (rows->nodes > MAX_MATRIX_NODES)
        return BAD_INPUT(error,
                         "ordinal ties whose lowest level is not 0 take memory for every pair, so "
                         "they are limited to %zu nodes; set model.bins, or take a part of the "
                         "network",
                         MAX_MATRIX_NODES);
    return tie_rows_edit(rows, recode_row, level_of, error);
}
