/* What must hold of any network and covariates that are read. */
#ifndef TESTS_FUZZ_NETWORKS_H
#define TESTS_FUZZ_NETWORKS_H

#include "fuzz.h"
#include "input/network/pair_covariate.h"
#include "input/text/source.h"

#include <math.h>

static inline void check(const struct network *network)
{
    const size_t n = network->nodes;
    const struct tie_rows *rows = &network->rows;
    require(n >= 2 && rows->nodes == n && memchr(rows->levels, 1, rows->count) &&
            network->levels <= MAX_LEVELS);
    for (size_t i = 0; i < n; i++) {
        require(*network->names[i] && is_utf8(network->names[i], strlen(network->names[i])));
        for (size_t k = rows->starts[i]; k < rows->starts[i + 1]; k++) {
            const size_t j = rows->partners[k];
            const int8_t pair = rows->levels[k];
            require(j < n && j != i && (k == rows->starts[i] || j > rows->partners[k - 1]));
            require(pair && pair >= PAIR_UNOBSERVED && pair < (int)network->levels &&
                    pair == tie_rows_level(rows, j, i));
        }
    }
}

static inline void read_covariates(const struct network *network, struct config *config)
{
    const size_t n = network->nodes;
    struct error error;
    struct pair_covariate pairs = {0};
    if (config_has(config, "model.pairs") &&
        succeeds(pair_covariate_read(&pairs, "model.pairs", network, config, &error), &error)) {
        for (size_t k = 0; k < n * n; k++) {
            const double value = pairs.values[k], mirror = pairs.values[k % n * n + k / n];
            require(isnan(value) ? isnan(mirror) : isfinite(value) && value == mirror);
        }
    }
    pair_covariate_free(&pairs);
    struct node_table table;
    if (succeeds(node_covariates_read(&table, network, config, &error), &error)) {
        for (size_t k = 0; k < table.count * n; k++) {
            const char *text = table.columns[k / n].texts[k % n];
            require(!text || is_utf8(text, strlen(text)));
        }
    }
    node_table_free(&table);
}

/* Frees the config. */
static inline void read_network(struct config *config)
{
    struct error error;
    struct network network;
    if (succeeds(network_read(&network, config, &error), &error)) {
        check(&network);
        read_covariates(&network, config);
    }
    network_free(&network);
    config_free(config);
}

#endif
