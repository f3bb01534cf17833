/* A level for each pair of nodes, held in memory that grows with the pairs that are exceptions. */
#ifndef INPUT_NETWORK_TIE_ROWS_H
#define INPUT_NETWORK_TIE_ROWS_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

#define PAIR_UNOBSERVED (-1)

/* Node i's entries run from starts[i] to starts[i + 1], in rising order of partner. A pair is in
 * both of its rows. A node is never its own partner: the diagonal counts as unobserved.
 *
 * A network lists its edges (levels from 1) and its unobserved pairs, and `unlisted` is 0. Held-out
 * pairs are listed with their levels, 0 too, and `unlisted` is PAIR_UNOBSERVED. */
struct tie_rows {
    size_t nodes;
    size_t *starts;
    uint32_t *partners;
    int8_t *levels;
    int8_t unlisted; /* the level of every other pair; no entry has it */

    size_t count, capacity; /* of entries */
};

/* Rows are made by tie_rows_begin, then tie_rows_add for pairs with j < i, in rising order of i and
 * then of j, then tie_rows_finish. A pair of the unlisted level is skipped, and more than
 * MAX_LISTED_PAIRS are refused. Call the destructor whether or not these succeed. */
enum status tie_rows_begin(struct tie_rows *rows, size_t nodes, int8_t unlisted,
                           struct error *error);
enum status tie_rows_add(struct tie_rows *rows, size_t i, size_t j, int8_t level,
                         struct error *error);
enum status tie_rows_finish(struct tie_rows *rows, struct error *error);
/* All three, from the part of a nodes x nodes matrix that is below its diagonal. */
enum status tie_rows_from_matrix(struct tie_rows *rows, size_t nodes, const int8_t *matrix,
                                 int8_t unlisted, struct error *error);
/* Makes finished rows anew, visiting every pair: `edit` may change the levels of the pairs (i, j)
 * with j < i. They stay as they were if it fails. */
typedef enum status tie_editor(void *context, size_t i, int8_t *levels, struct error *error);
enum status tie_rows_edit(struct tie_rows *rows, tie_editor *edit, void *context,
                          struct error *error);
void tie_rows_free(struct tie_rows *rows);

/* The first entry of row i whose partner is j or later, or the row's end. So the pairs below the
 * diagonal run from starts[i] to tie_rows_seek(rows, i, i). */
size_t tie_rows_seek(const struct tie_rows *rows, size_t i, size_t j);
int8_t tie_rows_level(const struct tie_rows *rows, size_t i, size_t j);
/* levels[j - first] for the pairs (i, j) with first <= j < end. */
void tie_rows_expand(const struct tie_rows *rows, size_t i, size_t first, size_t end,
                     int8_t *levels);

/* Adds the ties to a checksum. Up to MAX_MATRIX_NODES it is that of the whole matrix, as files of
 * every format have it. */
uint64_t tie_rows_checksum(const struct tie_rows *rows, uint64_t sum,
                           uint64_t (*add)(uint64_t sum, const void *bytes, size_t count));

#endif
