#include "models/eigenmodel/outputs/scores.h"

#include "base/memory.h"
#include "input/network/network.h"
#include "models/eigenmodel/kernels/probit.h"
#include "models/eigenmodel/outputs/latent.h"

#include <stdlib.h>

enum {
    SCORED_DRAWS = 1000
};

enum score {
    SCORE_PAIRS,
    SCORE_EDGES,
    SCORE_AUC,
    SCORE_DEGREE_AUC,
    SCORE_GAIN,
    SCORE_LOG,
    SCORES,
};

struct hidden_pair {
    uint32_t node, other_node;
    int8_t level;
    double rating; /* what the pairs are ordered by: at first the sum of an edge's probabilities */
    double likelihood; /* the sum of those of its level */
};

struct hidden {
    const struct design *design;
    struct hidden_pair *items;
    size_t count;
};

static enum status list_hidden(struct hidden *hidden, const int8_t *levels, struct error *error)
{
    const size_t n = hidden->design->at.nodes;
    size_t count = 0;
    for (size_t k = 0; k < n * n; k++)
        count += k % n < k / n && levels[k] != PAIR_UNOBSERVED;
    hidden->items = memory_allocate(count, sizeof *hidden->items);
    if (!hidden->items)
        return OUT_OF_MEMORY(error);
    for (uint32_t i = 0; i < n; i++)
        for (uint32_t j = 0; j < i; j++)
            if (levels[i * n + j] != PAIR_UNOBSERVED)
                hidden->items[hidden->count++] =
                    (struct hidden_pair){i, j, levels[i * n + j], 0, 0};
    return STATUS_OK;
}

static void add_draw(void *context, const struct latent_draw *draw)
{
    const struct hidden *hidden = context;
    struct interval intervals[MAX_LEVELS];
    level_intervals(&hidden->design->at, draw->parameters, intervals);
    for (struct hidden_pair *pair = hidden->items; pair < hidden->items + hidden->count; pair++) {
        const double eta =
            predict_pair(hidden->design, draw->parameters, pair->node, pair->other_node);
        const double edge = probit_cdf(eta);
        pair->rating += edge;
        pair->likelihood += pair->level == 0 && edge < 0.5
                                ? 1 - edge
                                : exp(level_log_probability(&intervals[pair->level], eta));
    }
}

static int by_rating(const void *left, const void *right)
{
    const struct hidden_pair *a = left, *b = right;
    return (a->rating > b->rating) - (a->rating < b->rating);
}

/* The chance that an edge is rated above a pair without one, with equal ratings as a half. */
static double area_under_curve(struct hidden *hidden)
{
    qsort(hidden->items, hidden->count, sizeof *hidden->items, by_rating);
    double wins = 0, edges = 0, others = 0;
    for (size_t first = 0, end = 0; first < hidden->count; first = end) {
        double counts[2] = {0};
        for (; end < hidden->count && !by_rating(&hidden->items[end], &hidden->items[first]); end++)
            counts[hidden->items[end].level > 0]++;
        wins += counts[1] * (others + counts[0] / 2);
        others += counts[0];
        edges += counts[1];
    }
    return wins / (edges * others);
}

static void rate_by_degrees(struct hidden *hidden, double *degrees)
{
    const size_t n = hidden->design->at.nodes;
    for (size_t k = 0; k < n * n; k++)
        degrees[k / n] += hidden->design->ties[k] > 0;
    for (struct hidden_pair *pair = hidden->items; pair < hidden->items + hidden->count; pair++)
        pair->rating = degrees[pair->node] * degrees[pair->other_node];
}

static void sum_up(struct hidden *hidden, double draws, double *degrees, double *scores)
{
    scores[SCORE_PAIRS] = (double)hidden->count;
    scores[SCORE_EDGES] = scores[SCORE_LOG] = 0;
    for (size_t k = 0; k < hidden->count; k++) {
        scores[SCORE_EDGES] += hidden->items[k].level > 0;
        scores[SCORE_LOG] += log(hidden->items[k].likelihood / draws);
    }
    scores[SCORE_AUC] = area_under_curve(hidden);
    rate_by_degrees(hidden, degrees);
    scores[SCORE_DEGREE_AUC] = area_under_curve(hidden);
    scores[SCORE_GAIN] = scores[SCORE_AUC] - scores[SCORE_DEGREE_AUC];
}

static enum status score_model(const struct latent_model *model, double *scores,
                               struct error *error)
{
    const size_t n = model->design.at.nodes;
    struct hidden hidden = {.design = &model->design};
    int8_t *levels = memory_allocate(n, n);
    double *degrees = doubles_allocate(n);
    enum status status = levels && degrees
                             ? latent_model_read_levels(model, "held_out", levels, error)
                             : OUT_OF_MEMORY(error);
    if (status == STATUS_OK)
        status = list_hidden(&hidden, levels, error);
    if (status == STATUS_OK)
        status = latent_model_visit(model, add_draw, &hidden, error);
    if (status == STATUS_OK)
        sum_up(&hidden, (double)latent_model_draws(model), degrees, scores);
    free(hidden.items);
    free(degrees);
    free(levels);
    return status;
}

static enum status score(const struct pool *pool, double *scores, struct error *error)
{
    struct latent_model model;
    enum status status = latent_model_create(&model, pool, 1, error);
    latent_model_thin_to(&model, SCORED_DRAWS);
    if (status == STATUS_OK)
        status = latent_model_read_ties(&model, error);
    if (status == STATUS_OK)
        status = score_model(&model, scores, error);
    latent_model_free(&model);
    return status;
}

static const struct score_column columns[SCORES] = {
    [SCORE_PAIRS] = {"pairs", "%.0f"}, [SCORE_EDGES] = {"edges", "%.0f"},
    [SCORE_AUC] = {"auc", "%.3f"},     [SCORE_DEGREE_AUC] = {"degree_auc", "%.3f"},
    [SCORE_GAIN] = {"gain", "%.3f"},   [SCORE_LOG] = {"log_score", "%.1f"},
};

const struct holdout_scores link_prediction_scores = {
    .columns = columns,
    .count = SCORES,
    .score = score,
    .key = "auc is the chance that a hidden edge is rated above a hidden pair without one; "
           "degree_auc is the same for the product of the nodes' degrees, and gain is the "
           "difference; log_score is the sum of the log probabilities given to the hidden ties. "
           "Higher is better.",
};
