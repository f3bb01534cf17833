/* The headings that programs and people put above the columns of an edge list. */
#ifndef INPUT_NETWORK_EDGE_LIST_KNOWN_HEADINGS_H
#define INPUT_NETWORK_EDGE_LIST_KNOWN_HEADINGS_H

#include "input/table/table.h"

/* Looks in the current row for two headings such as from and to, or protein1 and protein2. */
bool headings_find_ends(const struct table *table, size_t ends[2]);
/* Cytoscape's edge table has both ends in one column, as "A (interaction) B". */
bool headings_find_cytoscape(const struct table *table, size_t *name, size_t *interaction);
bool heading_is_biogrid_end(const char *heading);
bool heading_is_score(const char *heading);
bool heading_is_identifier(const char *heading);
bool heading_names_nodes(const char *heading);
/* P-values and distances, but not their logarithms or inverses. */
bool heading_is_smaller_for_ties(const char *heading);

#endif
