#include "models/eigenmodel/census.h"

#include "base/normal.h"

/* The pairs of node i with the nodes before `end`, which is i or all of them. */
static void count_pairs(struct level_census *census, const struct tie_rows *rows, size_t i,
                        size_t end)
{
    const size_t first = rows->starts[i], last = tie_rows_seek(rows, i, end);
    const double unlisted = (double)(end - (i < end) - (last - first));
    census->counts[0] += unlisted;
    census->total += unlisted;
    for (size_t k = first; k < last; k++) {
        if (rows->levels[k] != PAIR_UNOBSERVED) {
            census->counts[rows->levels[k]]++;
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
        count_pairs(&census, design->rows, i, i);
    return census;
}

struct level_census census_of_node(const struct design *design, const struct level_census *network,
                                   size_t node)
{
    struct level_census census = {.total = 1};
    for (size_t level = 0; level < MAX_LEVELS; level++)
        census.counts[level] = network->counts[level] / network->total;
    count_pairs(&census, design->rows, node, design->at.nodes);
    return census;
}

double census_probit_above(const struct level_census *census, size_t level)
{
    double above = 0;
    while (++level < MAX_LEVELS)
        above += census->counts[level];
    return normal_quantile(above / census->total);
}
