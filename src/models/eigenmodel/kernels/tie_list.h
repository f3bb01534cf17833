/* The edges and the unobserved pairs as one list, for mending a sum that took every pair to be
 * without an edge. The edges come first, in rising order of level. */
#ifndef MODELS_EIGENMODEL_KERNELS_TIE_LIST_H
#define MODELS_EIGENMODEL_KERNELS_TIE_LIST_H

#include "models/eigenmodel/kernels/tiling.h"

struct tie {
    uint32_t row, column;
};

struct tie_list {
    const struct tie_rows *rows;
    size_t count, levels;
    size_t ends[MAX_LEVELS]; /* as in a strip */
    struct tie *ties;
    uint32_t *of_entries; /* the tie of each entry of the rows */
    uint16_t places[STRIP_PLACES];
    size_t task_count, task_ties;
    size_t first_rows[MOST_TASKS + 1]; /* for as many tasks, with about as many entries each */

    /* Workspace of the force. A node's left record times another's right one is their part of eta;
     * the right one starts with the node's row of U and a 1. */
    size_t record_quads;
    float *lefts, *rights;
    float *changes;  /* to W, for each tie */
    float *products; /* for each node, the sum of its changes times its partners' right records */
};

/* Call tie_list_free whether or not this succeeds. */
enum status tie_list_create(struct tie_list *list, const struct design *design,
                            struct error *error);
void tie_list_free(struct tie_list *list);

/* Up to STRIP_PLACES ties, seen as a strip whose first places are its edges. */
struct tie_batch {
    size_t first, count;
    struct strip strip;
    uint16_t ends[MAX_LEVELS];
};

/* Moves a batch that starts as all zeros through a task's ties. False after the last. */
bool tie_batch_next(const struct tie_list *list, size_t task, struct tie_batch *batch);

#endif
