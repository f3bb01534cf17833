/* Which rows of an edge list are its header, and which columns its ends and its score. */
#ifndef INPUT_NETWORK_EDGE_LIST_COLUMNS_H
#define INPUT_NETWORK_EDGE_LIST_COLUMNS_H

#include "input/network/reader.h"

#define NO_COLUMN SIZE_MAX
#define FEWEST_TELLING_ROWS ((size_t)10) /* in which a pattern is no longer chance */

struct columns {
    struct place header; /* `at` is NULL without one */
    size_t shift;        /* 1 if the header has no cell above a column of row names */
    size_t width;
    size_t ends[2], score;
    size_t interaction;    /* if both ends are in one column, the column of what stands between */
    bool is_score_guessed; /* from its values alone, so that a 0 may not mean "no edge" */
    bool are_ends_given;
};

/* Leaves the table rewound to the first edge. */
enum status columns_find_header(struct columns *columns, struct network_reader *reader);
/* Reads model.columns and model.score, or else looks at the table. */
enum status columns_choose(struct columns *columns, struct network_reader *reader);

/* The column's heading in quotes, or its number. Rewinds the table. */
struct excerpt columns_label(const struct columns *columns, struct table *table, size_t column);
/* Whether most cells below the first `skip` rows are numbers, among those that are not missing. */
bool column_is_numeric(struct table *table, size_t column, size_t skip);
/* A score in the current row, also as networkx writes it: {'weight': 3}. */
enum cell_kind score_read(struct table *table, size_t column, double *value);

#endif
