/* The forms of table that list a network's pairs. */
#ifndef INPUT_NETWORK_EDGE_LIST_EDGE_LIST_H
#define INPUT_NETWORK_EDGE_LIST_EDGE_LIST_H

#include "input/network/reader.h"

/* A pair in each row. In ncol, a row may lack its weight. */
enum status edge_list_read(struct network_reader *reader, bool is_ncol);
/* A node and any number of partners. */
enum status adjacency_list_read(struct network_reader *reader);
/* Sets has_heads, and the delimiter of the partners, for lines such as "a: b, c". */
void adjacency_list_find_heads(struct table *table);
/* A node, a kind of interaction, and any number of partners. */
enum status sif_read(struct network_reader *reader);

bool mitab_is_likely(const struct table *table);
/* Whether any row has this kind of confidence, such as intact-miscore. */
bool mitab_has_confidence(const struct table *table, const char *kind);
enum status mitab_read(struct network_reader *reader);

#endif
