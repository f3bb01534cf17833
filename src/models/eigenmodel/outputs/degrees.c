#include "models/eigenmodel/outputs/degrees.h"

#include "base/memory.h"

#include <stdlib.h>

#define SIMULATED_PAIRS 5e7

struct tally {
    struct degrees *result;
    struct degree_check *sorted; /* workspace */
    double *own, *ranked;        /* the replicates of each node, and of each place */
};

static int by_degree(const void *left, const void *right)
{
    const struct degree_check *a = left, *b = right;
    if (a->observed != b->observed)
        return a->observed > b->observed ? -1 : 1;
    return (a->node > b->node) - (a->node < b->node);
}

static void add_network(void *context, size_t number, const struct graph *graph)
{
    const struct tally *self = context;
    struct degree_check *sorted = number == 0 ? self->result->items : self->sorted;
    for (size_t i = 0; i < graph->nodes; i++)
        sorted[i] = (struct degree_check){.node = i, .observed = graph->rows[i].degree};
    qsort(sorted, graph->nodes, sizeof *sorted, by_degree);
    for (size_t i = 0; number > 0 && i < graph->nodes; i++) {
        const size_t at = i * self->result->replicates + number - 1;
        self->own[at] = graph->rows[i].degree;
        self->ranked[at] = (double)sorted[i].observed;
    }
}

enum status degrees_create(struct degrees *degrees, struct latent_model *model, struct error *error)
{
    const size_t n = model->design.at.nodes, count = replicates_afford(model, SIMULATED_PAIRS);
    *degrees = (struct degrees){memory_allocate(n, sizeof *degrees->items), count};
    struct tally tally = {degrees, memory_allocate(n, sizeof *tally.sorted),
                          doubles_allocate(n * count), doubles_allocate(n * count)};
    const enum status status = degrees->items && tally.sorted && tally.own && tally.ranked
                                   ? replicates_visit(model, add_network, &tally, error)
                                   : OUT_OF_MEMORY(error);
    for (size_t place = 0; status == STATUS_OK && place < n; place++) {
        struct degree_check *check = &degrees->items[place];
        check->own = replicates_quantiles(tally.own + check->node * count, count);
        check->ranked = replicates_quantiles(tally.ranked + place * count, count);
    }
    free(tally.sorted);
    free(tally.own);
    free(tally.ranked);
    return status;
}

void degrees_free(struct degrees *degrees)
{
    free(degrees->items);
    *degrees = (struct degrees){0};
}
