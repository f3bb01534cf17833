#include "models/eigenmodel/outputs/scores.h"

#include "base/memory.h"
#include "input/bounds.h"
#include "models/eigenmodel/outputs/chances.h"
#include "models/eigenmodel/stored_ties.h"

#include <stdlib.h>

/* Of the progress bar: the pairs that need a likelihood of their own are few. */
#define RATING_SHARE 0.9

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

/* A pair whose likelihood is not safely 1 less its probability of an edge. */
struct hard_pair {
    uint32_t node, other_node;
    int8_t level;
    double likelihood; /* summed over the draws */
};

struct hidden {
    const struct design *design;
    struct tie_rows ties;
    struct band band; /* the part of those below the diagonal; `edges` has the pairs' ratings */
    int8_t *levels;   /* in the band's order */
    size_t edge_count, hard_count;
    double *edge_ratings;
    struct hard_pair *hard;
};

static enum status list_hidden(struct hidden *self, struct error *error)
{
    const struct tie_rows *ties = &self->ties;
    struct band *band = &self->band;
    const size_t pairs = ties->starts[ties->nodes] / 2;
    *band = (struct band){.rows = memory_allocate(ties->nodes, sizeof *band->rows),
                          .edges = doubles_allocate(pairs)};
    self->levels = memory_allocate(pairs, 1);
    if (!band->rows || !band->edges || !self->levels)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < ties->nodes; i++) {
        const size_t first = ties->starts[i], end = tie_rows_seek(ties, i, i);
        band->rows[band->row_count++] = (struct pair_row){i, ties->partners, first, end - first};
        for (size_t k = first; k < end; k++) {
            self->levels[band->pairs++] = ties->levels[k];
            self->edge_count += ties->levels[k] > 0;
        }
    }
    self->edge_ratings = doubles_allocate(self->edge_count);
    return self->edge_ratings ? STATUS_OK : OUT_OF_MEMORY(error);
}

static bool is_hard(const struct hidden *self, size_t pair)
{
    return self->levels[pair] > 0 || self->band.edges[pair] > 0.5;
}

static void add_likelihoods(void *context, const struct latent_draw *draw)
{
    const struct hidden *self = context;
    struct interval intervals[MAX_LEVELS];
    level_intervals(&self->design->at, draw->parameters, intervals);
    for (struct hard_pair *pair = self->hard; pair < self->hard + self->hard_count; pair++) {
        const double eta =
            predict_pair(self->design, draw->parameters, pair->node, pair->other_node);
        pair->likelihood += exp(level_log_probability(&intervals[pair->level], eta));
    }
}

/* The ratings are the probabilities. */
static enum status find_log_score(struct hidden *self, struct latent_model *model, double *score,
                                  struct error *error)
{
    const struct band *band = &self->band;
    size_t count = 0, pair = 0;
    for (size_t k = 0; k < band->pairs; k++)
        count += is_hard(self, k);
    self->hard = memory_allocate(count, sizeof *self->hard);
    if (!self->hard)
        return OUT_OF_MEMORY(error);
    *score = 0;
    for (const struct pair_row *row = band->rows; row < band->rows + band->row_count; row++)
        for (size_t k = 0; k < row->count; k++, pair++)
            if (is_hard(self, pair))
                self->hard[self->hard_count++] =
                    (struct hard_pair){row->node, pair_row_other(row, k), self->levels[pair], 0};
            else
                *score += log1p(-band->edges[pair]);
    TRY(latent_model_visit(model, 1 - RATING_SHARE, add_likelihoods, self, error));
    for (size_t k = 0; k < count; k++)
        *score += log(self->hard[k].likelihood / (double)latent_model_draws(model));
    return STATUS_OK;
}

static int falling(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a < b) - (a > b);
}

/* Of the edges' ratings, in falling order. */
static size_t count_above(const struct hidden *self, double rating)
{
    size_t low = 0, high = self->edge_count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (self->edge_ratings[middle] > rating)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The chance that an edge is rated above a pair without one, with equal ratings as a half. */
static double area_under_curve(const struct hidden *self)
{
    const struct band *band = &self->band;
    for (size_t k = 0, edges = 0; k < band->pairs; k++)
        if (self->levels[k] > 0)
            self->edge_ratings[edges++] = band->edges[k];
    qsort(self->edge_ratings, self->edge_count, sizeof *self->edge_ratings, falling);
    double halves = 0;
    for (size_t k = 0; k < band->pairs; k++)
        if (self->levels[k] == 0) {
            const double rating = band->edges[k];
            const size_t above = count_above(self, rating);
            const bool is_tied = above < self->edge_count && self->edge_ratings[above] == rating;
            halves +=
                (double)(above + (is_tied ? count_above(self, nextafter(rating, -1)) : above));
        }
    return halves / (2 * (double)self->edge_count * (double)(band->pairs - self->edge_count));
}

static enum status rate_by_degrees(struct band *band, const struct tie_rows *seen,
                                   struct error *error)
{
    double *degrees = doubles_allocate(seen->nodes), *rating = band->edges;
    if (!degrees)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < seen->nodes; i++)
        for (size_t k = seen->starts[i]; k < seen->starts[i + 1]; k++)
            degrees[i] += seen->levels[k] > 0;
    for (const struct pair_row *row = band->rows; row < band->rows + band->row_count; row++)
        for (size_t k = 0; k < row->count; k++)
            *rating++ = degrees[row->node] * degrees[pair_row_other(row, k)];
    free(degrees);
    return STATUS_OK;
}

static enum status score_model(struct hidden *self, struct latent_model *model, double *scores,
                               struct error *error)
{
    latent_model_thin_to(model, SCORED_DRAWS);
    TRY(latent_model_read_ties(model, error));
    TRY(stored_ties_read_held_out(&self->ties, model->pool->first, &model->design.at, error));
    TRY(list_hidden(self, error));
    scores[SCORE_PAIRS] = (double)self->band.pairs;
    scores[SCORE_EDGES] = (double)self->edge_count;
    TRY(band_average(&self->band, model, RATING_SHARE, error));
    TRY(find_log_score(self, model, &scores[SCORE_LOG], error));
    scores[SCORE_AUC] = area_under_curve(self);
    TRY(rate_by_degrees(&self->band, &model->rows, error));
    scores[SCORE_DEGREE_AUC] = area_under_curve(self);
    scores[SCORE_GAIN] = scores[SCORE_AUC] - scores[SCORE_DEGREE_AUC];
    return STATUS_OK;
}

static enum status score(const struct pool *pool, double *scores, struct error *error)
{
    struct latent_model model;
    struct hidden hidden = {.design = &model.design};
    enum status status = latent_model_create(&model, pool, 1, "scores", error);
    if (status == STATUS_OK)
        status = score_model(&hidden, &model, scores, error);
    tie_rows_free(&hidden.ties);
    free(hidden.band.rows);
    free(hidden.band.edges);
    free(hidden.levels);
    free(hidden.edge_ratings);
    free(hidden.hard);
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
