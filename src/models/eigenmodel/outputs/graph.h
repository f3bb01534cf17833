/* A graph whose rows are sets of bits without their empty words. So its memory and the time to
 * count shared partners grow with the edges, and on a dense graph are still those of a matrix of
 * bits. */
#ifndef MODELS_EIGENMODEL_OUTPUTS_GRAPH_H
#define MODELS_EIGENMODEL_OUTPUTS_GRAPH_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct graph_row {
    struct graph_word *words;
    uint32_t count, capacity, degree;
};

struct graph {
    size_t nodes;
    struct graph_row *rows;
    uint64_t *marks; /* workspace: one whole row */
    bool failed;     /* memory ran out, so edges are missing */
};

/* Call the destructor whether or not this succeeds. */
enum status graph_create(struct graph *graph, size_t nodes, struct error *error);
void graph_free(struct graph *graph);
void graph_clear(struct graph *graph);

/* Edges come with j < i, in rising order of i and then of j. */
void graph_join(struct graph *graph, size_t i, size_t j);
/* Tells of each edge how many partners its ends share. */
void graph_count_shared(const struct graph *graph, void (*tell)(void *context, size_t shared),
                        void *context);

#endif
