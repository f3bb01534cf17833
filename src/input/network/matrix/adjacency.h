/* From the entries of a matrix, however it was saved, to undirected pairs. */
#ifndef INPUT_NETWORK_MATRIX_ADJACENCY_H
#define INPUT_NETWORK_MATRIX_ADJACENCY_H

#include "input/network/reader.h"

/* Stores one entry of a matrix. Messages leave the file and line to the caller. */
enum status adjacency_put(struct network_reader *reader, size_t i, size_t j, double value);
/* Mirrors a triangle, applies model.symmetrise, or refuses an asymmetric matrix. `lines` has the
 * line of each row, or is NULL. */
enum status adjacency_symmetrise(struct network_reader *reader, const size_t *lines);

enum status adjacency_read_inline(struct network_reader *reader);
enum status adjacency_read_market(struct network_reader *reader);
enum status adjacency_read_table(struct network_reader *reader);

#endif
