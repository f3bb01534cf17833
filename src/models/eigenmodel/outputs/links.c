#include "models/eigenmodel/outputs/links.h"

#include "base/memory.h"
#include "models/eigenmodel/kernels/probit.h"

#include <math.h>
#include <stdlib.h>

struct sums {
    const struct design *design;
    double *eta;
    double *of_edges, *of_higher_levels; /* for each pair; the second is empty for binary ties */
};

static void add_draw(void *context, const struct latent_draw *draw)
{
    const struct sums *sums = context;
    const struct state_layout *at = &sums->design->at;
    for (size_t i = 0, first = 0; i < at->nodes; first += at->nodes - ++i) {
        const size_t count = at->nodes - i - 1;
        predict_row(sums->design, draw->parameters, i, i + 1, at->nodes, sums->eta);
        for (size_t k = 0; k < count; k++)
            sums->of_edges[first + k] += probit_cdf(sums->eta[k]);
        double threshold = 0;
        for (size_t gap = 0; gap < at->gap_count; gap++) {
            threshold += draw->parameters[at->gaps + gap];
            for (size_t k = 0; k < count; k++)
                sums->of_higher_levels[first + k] += probit_cdf(sums->eta[k] - threshold);
        }
    }
}

static void list_pairs(struct links *links, const struct sums *sums, double draws)
{
    const struct design *design = sums->design;
    const size_t nodes = design->at.nodes;
    for (uint32_t i = 0; i < nodes; i++)
        for (uint32_t j = i + 1; j < nodes; j++, links->count++) {
            const double edges = sums->of_edges[links->count];
            const double higher = design->at.gap_count ? sums->of_higher_levels[links->count] : 0;
            links->items[links->count] = (struct link){
                i, j, edges / draws, (edges + higher) / draws, design->ties[i * nodes + j]};
        }
}

enum status links_create(struct links *links, const struct latent_model *model, struct error *error)
{
    const struct state_layout *at = &model->design.at;
    const size_t pairs = at->nodes * (at->nodes - 1) / 2;
    *links = (struct links){memory_allocate(pairs, sizeof(struct link)), 0};
    struct sums sums = {&model->design, doubles_allocate(at->nodes), doubles_allocate(pairs),
                        doubles_allocate(at->gap_count ? pairs : 0)};
    const enum status status = links->items && sums.eta && sums.of_edges && sums.of_higher_levels
                                   ? latent_model_visit(model, add_draw, &sums, error)
                                   : OUT_OF_MEMORY(error);
    if (status == STATUS_OK)
        list_pairs(links, &sums, (double)latent_model_draws(model));
    free(sums.eta);
    free(sums.of_edges);
    free(sums.of_higher_levels);
    return status;
}

void links_free(struct links *links)
{
    free(links->items);
    *links = (struct links){0};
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

void links_keep_predictions(struct links *links, size_t most)
{
    size_t kept = 0;
    for (size_t i = 0; i < links->count; i++)
        if (links->items[i].observed <= 0 && !isnan(links->items[i].probability))
            links->items[kept++] = links->items[i];
    qsort(links->items, kept, sizeof(struct link), compare_links);
    links->count = kept < most ? kept : most;
}
