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
    bool is_ncol; /* a row may end before its score */
};

/* Leaves the table rewound to the first edge. */
enum status columns_find_header(struct columns *columns, struct network_reader *reader);
/* Reads model.columns and model.score, or else looks at the table. */
enum status columns_choose(struct columns *columns, struct network_reader *reader);

/* Empty without one. Moves the table to the header. */
const char *columns_heading(const struct columns *columns, struct table *table, size_t column);
/* The column's heading in quotes, or its number. Rewinds the table. */
struct excerpt columns_label(const struct columns *columns, struct table *table, size_t column);
/* Whether most cells below the first `skip` rows are numbers, among those that are not missing. */
bool column_is_numeric(struct table *table, size_t column, size_t skip);
/* A score in the current row, also as networkx writes it: {'weight': 3}. */
enum cell_kind score_read(struct table *table, size_t column, double *value);
/* The distinct names in the first rows of two columns, which may be one. */
size_t columns_count_names(struct table *table, size_t a, size_t b);
/* The two ends of an edge list draw on the same names; a column of kinds or notes does not. */
bool columns_share_names(struct table *table, size_t a, size_t b);

/* Where spaces separate the cells, a name with a space becomes two. These refuse the signs of it:
 * more than two cells before networkx's attributes, and ends that were guessed from such pieces. */
enum status spaces_check_attributes(struct table *table);
enum status spaces_check_ends(struct table *table, const struct columns *columns);
/* Whether the first four columns are like the halves of two names. */
bool spaces_halve_names(struct table *table);
#define SPACES_ADVICE                                                                              \
    "if names hold spaces, put them in double quotes, or save the list with commas or tabs "       \
    "between the cells"

#endif
