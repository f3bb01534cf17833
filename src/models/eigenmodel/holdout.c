#include "models/eigenmodel/holdout.h"

#include "analysis/model_analysis.h"
#include "base/memory.h"
#include "base/random.h"

#include <string.h>

struct holdout {
    size_t fold, folds, seed;
};

static enum status read_keys(struct holdout *holdout, struct config *config, struct error *error)
{
    TRY(config_count(config, HOLDOUT_KEY ".folds", 2, MOST_FOLDS, &holdout->folds, error));
    TRY(config_require(config, HOLDOUT_KEY ".fold", error));
    TRY(config_count(config, HOLDOUT_KEY ".fold", 1, holdout->folds, &holdout->fold, error));
    return config_count(config, HOLDOUT_KEY ".seed", 0, INT64_MAX, &holdout->seed, error);
}

/* Each level's pairs are shuffled apart, so that every fold has its share of a sparse network's
 * edges. The fold of the next pair is drawn without replacement from those left for its level. */
static size_t deal(size_t *left, size_t *total, struct random *random)
{
    size_t card = random_below(random, (*total)--), fold = 0;
    while (card >= left[fold])
        card -= left[fold++];
    left[fold]--;
    return fold;
}

/* Returns how many edges it hid. */
static size_t hide(int8_t *held_out, struct network *network, const struct holdout *holdout)
{
    const size_t n = network->nodes;
    size_t left[MAX_LEVELS][MOST_FOLDS] = {0}, totals[MAX_LEVELS] = {0}, edges = 0;
    int8_t *ties = network->adjacency;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++)
            if (ties[i * n + j] != PAIR_UNOBSERVED)
                totals[ties[i * n + j]]++;
    for (size_t level = 0, dealt = 0; level < MAX_LEVELS; level++)
        for (size_t k = 0; k < totals[level]; k++)
            left[level][dealt++ % holdout->folds]++;

    struct random random = random_stream(holdout->seed, RANDOM_SIMULATE, 1, 0, 0);
    memset(held_out, PAIR_UNOBSERVED, n * n);
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < i; j++) {
            const int8_t level = ties[i * n + j];
            if (level == PAIR_UNOBSERVED ||
                deal(left[level], &totals[level], &random) + 1 != holdout->fold)
                continue;
            held_out[i * n + j] = held_out[j * n + i] = level;
            ties[i * n + j] = ties[j * n + i] = PAIR_UNOBSERVED;
            edges += level > 0;
        }
    }
    return edges;
}

enum status holdout_apply(int8_t **held_out, struct network *network, struct config *config,
                          struct error *error)
{
    *held_out = NULL;
    if (!config_has(config, HOLDOUT_KEY))
        return STATUS_OK;
    struct holdout holdout = {.folds = DEFAULT_FOLDS, .seed = 1};
    TRY(read_keys(&holdout, config, error));
    size_t counts[2] = {0};
    for (size_t k = 0; k < network->nodes * network->nodes; k++)
        if (network->adjacency[k] != PAIR_UNOBSERVED)
            counts[network->adjacency[k] > 0]++;
    if (counts[0] / 2 < holdout.folds || counts[1] / 2 < holdout.folds)
        return BAD_INPUT(error,
                         "each of %zu folds needs a pair with an edge and one without, and the "
                         "network has %zu and %zu",
                         holdout.folds, counts[1] / 2, counts[0] / 2);
    *held_out = memory_allocate(network->nodes, network->nodes);
    if (!*held_out)
        return OUT_OF_MEMORY(error);
    const size_t edges = hide(*held_out, network, &holdout);
    text_append(&network->description, "held out fold %zu of %zu, with %zu edge%s\n", holdout.fold,
                holdout.folds, edges, plural(edges));
    return STATUS_OK;
}
