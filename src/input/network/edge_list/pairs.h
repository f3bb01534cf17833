/* Goes through the rows of an edge list or a SIF file, and hands on each pair of names. */
#ifndef INPUT_NETWORK_EDGE_LIST_PAIRS_H
#define INPUT_NETWORK_EDGE_LIST_PAIRS_H

#include "input/network/edge_list/columns.h"

/* `pair` is 1, 0 or PAIR_UNOBSERVED. `b` is NULL for a node that SIF lists alone. */
typedef enum status pair_visitor(void *context, const char *a, const char *b, int8_t pair);

/* `columns` is NULL for SIF. A visitor's failure gets the row's file and line. */
enum status pairs_visit(struct network_reader *reader, const struct columns *columns,
                        pair_visitor *visit, void *context);

#endif
