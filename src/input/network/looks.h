/* Which forms a table would make sense as. A guess rests on these, and so does any advice to set
 * model.format. None of them moves the table, which may have failed. */
#ifndef INPUT_NETWORK_LOOKS_H
#define INPUT_NETWORK_LOOKS_H

#include "input/table/table.h"

enum likelihood {
    UNLIKELY,
    PLAUSIBLE,
    EVIDENT,
};

/* As against an edge list. */
enum likelihood looks_like_matrix(const struct table *table);
/* A column of names beside values, which would make no sense as the ends of edges. */
bool looks_like_named_values(const struct table *table);
bool looks_like_edges(const struct table *table);
/* Two names on each line, and a number after some. */
bool looks_like_ncol(const struct table *table);
bool looks_like_sif(const struct table *table);
enum likelihood looks_like_adjacency_list(const struct table *table);

#endif
