#include "models/eigenmodel/outputs/links.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

struct sums {
    size_t nodes, factors, draws;
    double *of_pair;
};

static void add_draw(void *context, const struct latent_draw *draw)
{
    struct sums *sums = context;
    const size_t factors = sums->factors;
    double *sum = sums->of_pair;
    for (size_t i = 0; i < sums->nodes; i++)
        for (size_t j = i + 1; j < sums->nodes; j++) {
            double eta = draw->intercept;
            for (size_t k = 0; k < factors; k++)
                eta += draw->u[i * factors + k] * draw->eigenvalues[k] * draw->u[j * factors + k];
            *sum++ += erfc(-eta * M_SQRT1_2) / 2;
        }
    sums->draws++;
}

static void list_pairs(struct links *links, const struct sums *sums, const int8_t *network)
{
    for (uint32_t i = 0; i < sums->nodes; i++)
        for (uint32_t j = i + 1; j < sums->nodes; j++, links->count++)
            links->items[links->count] = (struct link){
                i, j, sums->of_pair[links->count] / sums->draws, network[i * sums->nodes + j]};
}

enum status links_create(struct links *links, const struct latent_model *model, struct error *error)
{
    const size_t nodes = model->nodes, pairs = nodes * (nodes - 1) / 2;
    *links = (struct links){memory_allocate(pairs, sizeof(struct link)), 0};
    struct sums sums = {nodes, model->factors, 0, doubles_allocate(pairs)};
    int8_t *network = memory_allocate(nodes, nodes);
    enum status status = links->items && sums.of_pair && network
                             ? latent_model_network(model, network, error)
                             : OUT_OF_MEMORY(error);
    if (status == STATUS_OK)
        status = latent_model_visit(model, add_draw, &sums, error);
    if (status == STATUS_OK)
        list_pairs(links, &sums, network);
    free(sums.of_pair);
    free(network);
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
        if (links->items[i].observed != 1)
            links->items[kept++] = links->items[i];
    qsort(links->items, kept, sizeof(struct link), compare_links);
    links->count = kept < most ? kept : most;
}
