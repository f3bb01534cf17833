/* The forms of table that list a network's pairs. */
#ifndef INPUT_NETWORK_EDGE_LIST_EDGE_LIST_H
#define INPUT_NETWORK_EDGE_LIST_EDGE_LIST_H

#include "input/network/reader.h"

/* A pair in each row. */
enum status edge_list_read(struct network_reader *reader);
/* A node, a kind of interaction, and any number of partners. */
enum status sif_read(struct network_reader *reader);

#endif
