#include "models/eigenmodel/outputs/graph.h"

#include "base/memory.h"
#include "base/vector.h"

#include <stdlib.h>

/* The partners from 64 * place on. */
struct graph_word {
    size_t place;
    uint64_t bits;
};

enum status graph_create(struct graph *graph, size_t nodes, struct error *error)
{
    *graph = (struct graph){.nodes = nodes,
                            .rows = memory_allocate(nodes, sizeof *graph->rows),
                            .marks = memory_allocate(nodes / 64 + 1, sizeof *graph->marks)};
    return graph->rows && graph->marks ? STATUS_OK : OUT_OF_MEMORY(error);
}

void graph_free(struct graph *graph)
{
    for (size_t i = 0; graph->rows && i < graph->nodes; i++)
        free(graph->rows[i].words);
    free(graph->rows);
    free(graph->marks);
    *graph = (struct graph){0};
}

void graph_clear(struct graph *graph)
{
    for (size_t i = 0; i < graph->nodes; i++)
        graph->rows[i].count = graph->rows[i].degree = 0;
}

static bool add_partner(struct graph_row *row, size_t partner)
{
    if (row->count == 0 || row->words[row->count - 1].place != partner / 64) {
        if (row->count == row->capacity) {
            const uint32_t capacity = 2 * row->capacity + 4;
            struct graph_word *words = reallocarray(row->words, capacity, sizeof *words);
            if (!words)
                return false;
            row->words = words;
            row->capacity = capacity;
        }
        row->words[row->count++] = (struct graph_word){partner / 64, 0};
    }
    row->words[row->count - 1].bits |= UINT64_C(1) << partner % 64;
    row->degree++;
    return true;
}

void graph_join(struct graph *graph, size_t i, size_t j)
{
    graph->failed |= !add_partner(&graph->rows[i], j) || !add_partner(&graph->rows[j], i);
}

static VECTORISED size_t count_marked(const struct graph_row *row, const uint64_t *marks)
{
    size_t count = 0;
    for (size_t w = 0; w < row->count; w++)
        count += (size_t)__builtin_popcountll(row->words[w].bits & marks[row->words[w].place]);
    return count;
}

/* Of an edge's two rows the longer is marked, and the shorter is read. */
void graph_count_shared(const struct graph *graph, void (*tell)(void *context, size_t shared),
                        void *context)
{
    for (size_t i = 0; i < graph->nodes; i++) {
        const struct graph_row *row = &graph->rows[i];
        for (size_t w = 0; w < row->count; w++)
            graph->marks[row->words[w].place] = row->words[w].bits;
        for (size_t w = 0; w < row->count; w++)
            for (uint64_t rest = row->words[w].bits; rest; rest &= rest - 1) {
                const size_t j = 64 * row->words[w].place + (size_t)__builtin_ctzll(rest);
                const struct graph_row *other = &graph->rows[j];
                if (other->count < row->count || (other->count == row->count && j < i))
                    tell(context, count_marked(other, graph->marks));
            }
        for (size_t w = 0; w < row->count; w++)
            graph->marks[row->words[w].place] = 0;
    }
}
