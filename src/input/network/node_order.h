/* The order of the nodes of a list: numeric if all are numbers, and else as they came. */
#ifndef INPUT_NETWORK_NODE_ORDER_H
#define INPUT_NETWORK_NODE_ORDER_H

#include "input/network/reader.h"

/* Fills reader->names, and sets `node_of` for each spelling. A number may have several. */
enum status node_order_choose(struct network_reader *reader, const struct names *spellings,
                              size_t *node_of);

#endif
