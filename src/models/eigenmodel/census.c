#include "models/eigenmodel/census.h"

#include "base/normal.h"

static void count_pairs(struct level_census *census, const int8_t *ties, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        if (ties[k] != PAIR_UNOBSERVED) {
            census->counts[ties[k]]++;
            census->total++;
        }
    }
}

struct level_census census_of_network(const struct design *design)
{
    const size_t n = design->at.nodes, levels = design->at.gap_count + 2;
    struct level_census census = {.total = 0.5 * (double)levels};
    for (size_t level = 0; level < levels; level++)
        census.counts[level] = 0.5;
    for (size_t i = 0; i < n; i++)
        count_pairs(&census, design->ties + i * n, i);
    return census;
}

struct level_census census_of_node(const struct design *design, const struct level_census *network,
                                   size_t node)
{
    struct level_census census = {.total = 1};
    for (size_t level = 0; level < MAX_LEVELS; level++)
        census.counts[level] = network->counts[level] / network->total;
    count_pairs(&census, design->ties + node * design->at.nodes, design->at.nodes);
    return census;
}

double census_probit_above(const struct level_census *census, size_t level)
{
    double above = 0;
    while (++level < MAX_LEVELS)
        above += census->counts[level];
    return normal_quantile(above / census->total);
}
