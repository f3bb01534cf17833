/* What a value in a file says of a pair: model.ties, threshold, threshold_below and bins. */
#ifndef INPUT_NETWORK_TIES_H
#define INPUT_NETWORK_TIES_H

#include "input/network/pair_values.h"

enum tie_kind {
    TIES_BINARY,
    TIES_ORDINAL,
    TIES_REAL, /* the values of a pair covariate */
};

struct tie_rule {
    enum tie_kind kind;
    double least, most; /* of an edge; NaN if not given */
    struct matrix bins; /* the least value of each level above 0 */

    /* What the values have been like. */
    bool has_fraction, has_improbable; /* between 0 and 1, and outside them */
    bool has_refused_weight;
    size_t zeros_as_edges;
};

enum status tie_rule_read(struct tie_rule *rule, struct config *config, struct error *error);
void tie_rule_free(struct tie_rule *rule);

/* The key that turns values into ties, or NULL if they are taken as they are. */
const char *tie_rule_key(const struct tie_rule *rule);
static inline bool tie_rule_takes_weights(const struct tie_rule *rule)
{
    return rule->kind != TIES_BINARY || tie_rule_key(rule);
}
/* False for a weight, where ties are binary and there is no threshold. NaN stays NaN. */
bool tie_rule_apply(struct tie_rule *rule, double value, double *tie);

/* What to do about a weight. `heading` is that of its column, or empty. */
const char *tie_rule_advice(const char *heading);
void tie_rule_describe(const struct tie_rule *rule, const char *heading, struct text *notes,
                       struct text *warnings);

/* Turns the network's codes, which index `coded`, into levels. */
enum status ties_rank_levels(struct network *network, const double *coded, struct error *error);

#endif
