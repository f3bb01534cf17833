/* Goes through the rows of an edge list or a SIF file, and hands on each pair of names. */
#ifndef INPUT_NETWORK_EDGE_LIST_READ_PAIRS_H
#define INPUT_NETWORK_EDGE_LIST_READ_PAIRS_H

#include "input/network/edge_list/columns.h"

/* `pair` is 1, 0 or PAIR_UNOBSERVED. `b` is NULL for a node that SIF lists alone. */
typedef enum status edge_visitor(void *context, const char *a, const char *b, int8_t pair);

/* `layout` is NULL for SIF. A visitor's failure gets the row's file and line. */
enum status edge_rows_visit(struct network_reader *reader, const struct edge_columns *layout,
                            edge_visitor *visit, void *context);

#endif
