#include "models/eigenmodel/kernels/tie_list.h"

#include "base/memory.h"

#include <stdlib.h>

static void list_level(struct tie_list *list, int level)
{
    const struct tie_rows *rows = list->rows;
    for (size_t i = 0; i < rows->nodes; i++) {
        for (size_t e = rows->starts[i]; e < rows->starts[i + 1] && rows->partners[e] < i; e++) {
            if (rows->levels[e] != level)
                continue;
            const uint32_t j = rows->partners[e];
            list->of_entries[e] = list->of_entries[tie_rows_seek(rows, j, i)] = list->count;
            list->ties[list->count++] = (struct tie){i, j};
        }
    }
}

static void divide_rows(struct tie_list *list)
{
    const struct tie_rows *rows = list->rows;
    for (size_t task = 1, i = 0; task < list->task_count; task++) {
        while (rows->starts[i] < 2 * task * list->task_ties)
            i++;
        list->first_rows[task] = i;
    }
    list->first_rows[list->task_count] = rows->nodes;
}

enum status tie_list_create(struct tie_list *list, const struct design *design, struct error *error)
{
    const size_t nodes = design->at.nodes, count = design->rows->starts[nodes] / 2;
    const size_t quads = design->at.factors + (design->at.local_count ? 2 : 0) <= 4 ? 1 : 2;
    const size_t batches = (count + STRIP_PLACES - 1) / STRIP_PLACES;
    *list = (struct tie_list){
        .rows = design->rows,
        .levels = design->at.gap_count + 1,
        .ties = memory_allocate(count, sizeof *list->ties),
        .of_entries = memory_allocate(2 * count, sizeof *list->of_entries),
        .task_ties = (batches / MOST_TASKS + 1) * STRIP_PLACES,
        .record_quads = quads,
        .lefts = memory_allocate(4 * quads * nodes, sizeof(float)),
        .rights = memory_allocate(4 * quads * nodes, sizeof(float)),
        .products = memory_allocate(4 * quads * nodes, sizeof(float)),
        .changes = memory_allocate(batches * STRIP_PLACES, sizeof(float)),
    };
    if (!list->ties || !list->of_entries || !list->lefts || !list->rights || !list->products ||
        !list->changes)
        return OUT_OF_MEMORY(error);
    list->task_count = (count + list->task_ties - 1) / list->task_ties;
    divide_rows(list);
    for (size_t k = 0; k < list->levels; k++) {
        list_level(list, (int)k + 1);
        list->ends[k] = list->count;
    }
    list_level(list, PAIR_UNOBSERVED);
    for (size_t place = 0; place < STRIP_PLACES; place++)
        list->places[place] = place;
    return STATUS_OK;
}

void tie_list_free(struct tie_list *list)
{
    free(list->ties);
    free(list->of_entries);
    free(list->lefts);
    free(list->rights);
    free(list->products);
    free(list->changes);
    *list = (struct tie_list){0};
}

/* How many of the ties before `end` a batch from `first` holds. */
static size_t held(size_t first, size_t end)
{
    if (end <= first)
        return 0;
    return end - first < STRIP_PLACES ? end - first : STRIP_PLACES;
}

bool tie_batch_next(const struct tie_list *list, size_t task, struct tie_batch *batch)
{
    batch->first = batch->count ? batch->first + STRIP_PLACES : task * list->task_ties;
    batch->count = held(batch->first, list->count);
    for (size_t k = 0; k < list->levels; k++)
        batch->ends[k] = held(batch->first, list->ends[k]);
    batch->strip = (struct strip){
        .edge_count = batch->ends[list->levels - 1], .edges = list->places, .ends = batch->ends};
    return batch->count && batch->first < (task + 1) * list->task_ties;
}
