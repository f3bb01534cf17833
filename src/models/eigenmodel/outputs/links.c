#include "models/eigenmodel/outputs/links.h"

#include "base/memory.h"
#include "models/eigenmodel/outputs/ceilings.h"
#include "models/eigenmodel/outputs/chances.h"

#include <math.h>
#include <stdlib.h>

/* Of the progress bar, for the ceilings and for the first band. */
#define OPENING_SHARE 0.15

enum {
    BAND_PAIRS = 1 << 22,
    /* Those of the greatest hubs. Their best set the mark that other pairs must be able to reach.
     */
    FIRST_BAND_PAIRS = 1 << 18,
};

static size_t pair_count(const struct latent_model *model)
{
    return model->design.at.nodes * (model->design.at.nodes - 1) / 2;
}

/* A band is filled until it has enough pairs, so the last row may go beyond. */
static enum status band_create(struct band *band, const struct latent_model *model,
                               struct error *error)
{
    const struct state_layout *at = &model->design.at;
    const size_t room =
        (pair_count(model) < BAND_PAIRS ? pair_count(model) : BAND_PAIRS) + at->nodes;
    *band = (struct band){.rows = memory_allocate(at->nodes, sizeof *band->rows),
                          .edges = doubles_allocate(room),
                          .higher = at->gap_count ? doubles_allocate(room) : NULL};
    return band->rows && band->edges && (band->higher || !at->gap_count) ? STATUS_OK
                                                                         : OUT_OF_MEMORY(error);
}

static void band_free(struct band *band)
{
    free(band->rows);
    free(band->edges);
    free(band->higher);
}

static void band_add(struct band *band, struct pair_row row)
{
    band->rows[band->row_count++] = row;
    band->pairs += row.count;
}

static struct link link_of(const struct latent_model *model, const struct band *band, size_t pair,
                           size_t i, size_t j)
{
    const double edge = band->edges[pair], higher = band->higher ? band->higher[pair] : 0;
    return (struct link){i < j ? i : j, i < j ? j : i, (float)edge, (float)(edge + higher),
                         tie_rows_level(&model->rows, i, j)};
}

static bool pass_on(const struct latent_model *model, const struct band *band,
                    link_receiver *receive)
{
    size_t pair = 0;
    for (const struct pair_row *row = band->rows; row < band->rows + band->row_count; row++)
        for (size_t k = 0; k < row->count; k++) {
            const struct link link =
                link_of(model, band, pair++, row->node, pair_row_other(row, k));
            if (!receive(model, &link))
                return false;
        }
    return true;
}

enum status links_list_all(struct latent_model *model, link_receiver *receive, struct error *error)
{
    const size_t n = model->design.at.nodes;
    struct band band;
    enum status status = band_create(&band, model, error);
    for (size_t i = 0; status == STATUS_OK && i + 1 < n;) {
        for (band.row_count = band.pairs = 0; i + 1 < n && band.pairs < BAND_PAIRS; i++)
            band_add(&band, (struct pair_row){i, NULL, i + 1, n - i - 1});
        status = band_average(&band, model, (double)band.pairs / (double)pair_count(model), error);
        bar_clear(&model->bar);
        if (status == STATUS_OK && !pass_on(model, &band, receive))
            break;
    }
    band_free(&band);
    return status;
}

static int compare_links(const void *left, const void *right)
{
    const struct link *a = left, *b = right;
    if (a->probability != b->probability)
        return a->probability > b->probability ? -1 : 1;
    if (a->node != b->node)
        return a->node < b->node ? -1 : 1;
    return (a->other_node > b->other_node) - (a->other_node < b->other_node);
}

/* The best `most` links so far, among up to twice as many. */
struct leaders {
    struct link *items;
    size_t count, most;
    struct link mark; /* a link must be ahead of this one to join */
};

static void leaders_trim(struct leaders *self)
{
    qsort(self->items, self->count, sizeof *self->items, compare_links);
    if (self->count >= self->most) {
        self->count = self->most;
        self->mark = self->items[self->most - 1];
    }
}

static void leaders_take(struct leaders *self, const struct latent_model *model,
                         const struct band *band)
{
    size_t pair = 0;
    for (const struct pair_row *row = band->rows; row < band->rows + band->row_count; row++)
        for (size_t k = 0; k < row->count; k++, pair++) {
            if (!((float)band->edges[pair] >= self->mark.probability))
                continue;
            const struct link link = link_of(model, band, pair, row->node, pair_row_other(row, k));
            if (link.observed > 0 || compare_links(&link, &self->mark) > 0)
                continue;
            self->items[self->count++] = link;
            if (self->count == 2 * self->most)
                leaders_trim(self);
        }
    leaders_trim(self);
}

/* The pairs of the node at a place with those before it, as far as they could reach the mark. */
static struct pair_row hopeful_pairs(const struct ceilings *ceilings, const struct leaders *leaders,
                                     size_t place)
{
    if (!ceilings->order)
        return (struct pair_row){place, NULL, 0, place};
    return (struct pair_row){ceilings->order[place], ceilings->order, 0,
                             ceilings_width(ceilings, place, leaders->mark.probability)};
}

static enum status find_leaders(struct leaders *leaders, struct band *band,
                                const struct ceilings *ceilings, struct latent_model *model,
                                struct error *error)
{
    const size_t n = model->design.at.nodes;
    for (size_t place = 1, size = FIRST_BAND_PAIRS; place < n; size = BAND_PAIRS) {
        double hopeful = 0;
        for (size_t later = place; later < n; later++)
            hopeful += (double)hopeful_pairs(ceilings, leaders, later).count;
        if (hopeful == 0)
            break;
        for (band->row_count = band->pairs = 0; place < n && band->pairs < size; place++)
            band_add(band, hopeful_pairs(ceilings, leaders, place));
        const double share = (1 - model->progress) * (double)band->pairs / hopeful;
        TRY(band_average(band, model, size == BAND_PAIRS ? share : fmax(share, OPENING_SHARE),
                         error));
        leaders_take(leaders, model, band);
    }
    return STATUS_OK;
}

enum status links_list_likeliest(struct latent_model *model, size_t most, link_receiver *receive,
                                 struct error *error)
{
    const size_t pairs = pair_count(model);
    struct leaders leaders = {.most = most < pairs ? most : pairs, .mark.probability = -1};
    if (leaders.most == 0)
        return STATUS_OK;
    /* Not cleared, so that only what is used takes memory. */
    leaders.items = reallocarray(NULL, 2 * leaders.most, sizeof *leaders.items);
    struct ceilings ceilings = {0};
    struct band band = {0};
    enum status status = leaders.items ? band_create(&band, model, error) : OUT_OF_MEMORY(error);
    if (status == STATUS_OK && pairs > FIRST_BAND_PAIRS)
        status = ceilings_create(&ceilings, model, OPENING_SHARE, error);
    if (status == STATUS_OK)
        status = find_leaders(&leaders, &band, &ceilings, model, error);
    bar_clear(&model->bar);
    for (size_t k = 0; status == STATUS_OK && k < leaders.count; k++)
        if (!receive(model, &leaders.items[k]))
            break;
    ceilings_free(&ceilings);
    band_free(&band);
    free(leaders.items);
    return status;
}
