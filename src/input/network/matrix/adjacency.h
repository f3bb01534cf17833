/* From the entries of a matrix, however it was saved, to undirected pairs. */
#ifndef INPUT_NETWORK_MATRIX_ADJACENCY_H
#define INPUT_NETWORK_MATRIX_ADJACENCY_H

#include "input/network/reader.h"

#define EMPTY_IS_UNOBSERVED                                                                        \
    "every pair is an edge or unobserved, because an empty cell means unobserved; write 0 where "  \
    "there is no edge"

/* Stores one entry of a matrix. Messages leave the file and line to the caller. */
enum status adjacency_put(struct network_reader *reader, size_t i, size_t j, double value);
/* Mirrors a triangle, applies model.symmetrise, or refuses an asymmetric matrix. `lines` has the
 * line of each row, or is NULL. */
enum status adjacency_symmetrise(struct network_reader *reader, const size_t *lines);

enum status adjacency_read_inline(struct network_reader *reader);
enum status adjacency_read_market(struct network_reader *reader);
enum status adjacency_read_table(struct network_reader *reader);
/* For model.two_mode, once the body has been found. */
enum status incidence_read(struct network_reader *reader, const struct table_body *body);

/* Refuses a last row or column of totals. Rewinds the table. */
enum status totals_refuse(struct table *table, const struct table_body *body);
/* Says that a matrix is not square, and that it may be two-mode if it is far from it. */
enum status adjacency_refuse_shape(struct network_reader *reader, size_t rows, size_t columns);

#endif
