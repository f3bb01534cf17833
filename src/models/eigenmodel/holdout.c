#include "models/eigenmodel/holdout.h"

#include "analysis/model_analysis.h"
#include "base/random.h"

#include <math.h>

struct holdout {
    size_t fold, folds, seed;
    size_t pairs; /* that a fold should have at most */
    double share; /* of the pairs that are in any fold */
};

static enum status read_keys(struct holdout *holdout, struct config *config, struct error *error)
{
    TRY(config_count(config, HOLDOUT_KEY ".folds", 2, MOST_FOLDS, &holdout->folds, error));
    TRY(config_require(config, HOLDOUT_KEY ".fold", error));
    TRY(config_count(config, HOLDOUT_KEY ".fold", 1, holdout->folds, &holdout->fold, error));
    TRY(config_count(config, HOLDOUT_KEY ".pairs", 1, MAX_LISTED_PAIRS, &holdout->pairs, error));
    return config_count(config, HOLDOUT_KEY ".seed", 0, INT64_MAX, &holdout->seed, error);
}

/* A walk over the pairs that are in some fold. Each observed pair is, with the same chance whatever
 * its level, so that what is hidden tells nothing and the fit to the rest needs no correction. */
struct walk {
    const struct tie_rows *rows;
    double log_miss; /* of that chance's complement */
    struct random random;
    size_t i, next; /* the row, and the first partner that has not been passed */
    size_t j;
    int8_t level;
};

static struct walk walk_begin(const struct tie_rows *rows, const struct holdout *holdout)
{
    return (struct walk){.rows = rows,
                         .log_miss = holdout->share < 1 ? log1p(-holdout->share) : 0,
                         .random = random_stream(holdout->seed, RANDOM_SIMULATE, 2, 0, 0)};
}

/* The gaps between the chosen pairs are geometric. */
static bool walk_on(struct walk *walk)
{
    do {
        walk->j = walk->next;
        if (walk->log_miss < 0)
            walk->j += (size_t)(log(random_uniform(&walk->random)) / walk->log_miss);
        while (walk->j >= walk->i && walk->i < walk->rows->nodes)
            walk->j -= walk->i++;
        if (walk->i == walk->rows->nodes)
            return false;
        walk->next = walk->j + 1;
        walk->level = tie_rows_level(walk->rows, walk->i, walk->j);
    } while (walk->level == PAIR_UNOBSERVED);
    return true;
}

static double share_in_folds(const struct tie_rows *rows, const struct holdout *holdout)
{
    size_t ordered = rows->nodes * (rows->nodes - 1);
    for (size_t k = 0; k < rows->count; k++)
        ordered -= rows->levels[k] == PAIR_UNOBSERVED;
    return fmin(1, 2 * (double)(holdout->folds * holdout->pairs) / (double)ordered);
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

static enum status choose(struct tie_rows *held_out, const struct tie_rows *rows,
                          const struct holdout *holdout, struct error *error)
{
    size_t left[MAX_LEVELS][MOST_FOLDS] = {0}, totals[MAX_LEVELS] = {0}, dealt = 0;
    for (struct walk walk = walk_begin(rows, holdout); walk_on(&walk);)
        totals[walk.level]++;
    for (size_t level = 0; level < MAX_LEVELS; level++)
        for (size_t k = 0; k < totals[level]; k++)
            left[level][dealt++ % holdout->folds]++;
    if (totals[0] < holdout->folds || dealt - totals[0] < holdout->folds)
        return BAD_INPUT(error,
                         "each of %zu folds needs a pair with an edge and one without, and the "
                         "%s %zu and %zu%s",
                         holdout->folds, holdout->share < 1 ? "folds have" : "network has",
                         dealt - totals[0], totals[0],
                         holdout->share < 1 ? "; raise " HOLDOUT_KEY ".pairs" : "");

    struct random random = random_stream(holdout->seed, RANDOM_SIMULATE, 1, 0, 0);
    TRY(tie_rows_begin(held_out, rows->nodes, PAIR_UNOBSERVED, error));
    for (struct walk walk = walk_begin(rows, holdout); walk_on(&walk);)
        if (deal(left[walk.level], &totals[walk.level], &random) + 1 == holdout->fold)
            TRY(tie_rows_add(held_out, walk.i, walk.j, walk.level, error));
    return tie_rows_finish(held_out, error);
}

/* Merges the two lists of each row. */
static enum status hide(struct tie_rows *rest, const struct tie_rows *rows,
                        const struct tie_rows *held_out, struct error *error)
{
    TRY(tie_rows_begin(rest, rows->nodes, 0, error));
    for (size_t i = 0; i < rows->nodes; i++) {
        size_t k = rows->starts[i], h = held_out->starts[i];
        while (true) {
            const size_t listed = k < rows->starts[i + 1] ? rows->partners[k] : i;
            const size_t hidden = h < held_out->starts[i + 1] ? held_out->partners[h] : i;
            const size_t j = listed < hidden ? listed : hidden;
            if (j >= i)
                break;
            TRY(tie_rows_add(rest, i, j, j == hidden ? PAIR_UNOBSERVED : rows->levels[k], error));
            k += j == listed;
            h += j == hidden;
        }
    }
    return tie_rows_finish(rest, error);
}

static void describe(struct text *text, const struct tie_rows *held_out,
                     const struct holdout *holdout)
{
    size_t ends = 0;
    for (size_t k = 0; k < held_out->count; k++)
        ends += held_out->levels[k] > 0;
    text_append(text, "held out fold %zu of %zu, with %zu edge%s", holdout->fold, holdout->folds,
                ends / 2, plural(ends / 2));
    if (holdout->share < 1)
        text_append(text, " among %zu pairs; the folds cover %.2g%% of the pairs",
                    held_out->count / 2, 100 * holdout->share);
    text_append(text, "\n");
}

enum status holdout_apply(struct tie_rows *held_out, struct network *network, struct config *config,
                          struct error *error)
{
    *held_out = (struct tie_rows){0};
    if (!config_has(config, HOLDOUT_KEY))
        return STATUS_OK;
    struct holdout holdout = {.folds = DEFAULT_FOLDS, .seed = 1, .pairs = DEFAULT_FOLD_PAIRS};
    TRY(read_keys(&holdout, config, error));
    holdout.share = share_in_folds(&network->rows, &holdout);
    TRY(choose(held_out, &network->rows, &holdout, error));
    describe(&network->description, held_out, &holdout);
    struct tie_rows whole = network->rows;
    const enum status status = hide(&network->rows, &whole, held_out, error);
    tie_rows_free(&whole);
    return status;
}
