/* Finds rows that were taken for comments, because their first name begins with # or %. */
#ifndef INPUT_TABLE_COMMENTS_H
#define INPUT_TABLE_COMMENTS_H

#include "input/table/table.h"

/* Says which comments look like rows, and how to have them read. Empty if none does. The table may
 * have failed. */
struct excerpt comments_doubt(const struct table *table);
/* The same, as a warning. */
void comments_warn(const struct table *table, struct text *warnings);

#endif
