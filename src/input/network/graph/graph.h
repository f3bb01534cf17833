/* From the elements of GraphML, GML or Pajek to a network: labels, weights, modes and attributes.
 */
#ifndef INPUT_NETWORK_GRAPH_GRAPH_H
#define INPUT_NETWORK_GRAPH_GRAPH_H

#include "input/network/graph/elements.h"
#include "input/network/reader.h"

typedef enum status graph_parser(struct elements *elements);

enum status graph_read(struct network_reader *reader, graph_parser *parse);

#endif
