/* Finds the block of values in a table: below a title and a header, and beside the row names. */
#ifndef INPUT_GRID_H
#define INPUT_GRID_H

#include "input/names.h"
#include "input/table.h"

enum header_rule {
    HEADER_AUTO,
    HEADER_PRESENT,
    HEADER_ABSENT,
};

/* What the values should be, which is how names that look like numbers are told from them. */
enum grid_kind {
    GRID_NUMBERS,
    GRID_GAMES,
    GRID_ADJACENCY,
};

struct grid {
    struct place header; /* `at` is NULL without one */
    size_t header_skip;  /* 1 if the header has a cell above the row names */
    size_t name_columns; /* 1 if rows begin with a name */
    size_t rows, columns;
    bool is_too_large; /* for its kind; the caller must refuse it, as `rows` is not all */
    size_t remarks;    /* columns of words beyond `columns`; see grid_drop_remarks */
};

/* Leaves the table rewound to the first row of values. */
enum status grid_find(struct grid *grid, struct table *table, enum grid_kind kind,
                      enum header_rule rule);
/* Leaves out the named columns at the right that hold words and no values. Rewinds the table. */
void grid_drop_remarks(struct grid *grid, struct table *table);
void grid_describe_remarks(const struct grid *grid, struct text *text);
/* The names in the header, or numbers if there is none. Rewinds the table. */
enum status grid_column_names(const struct grid *grid, struct table *table, struct names *names);
/* Refuses the current row unless it has a cell for every column, and nothing beyond. */
enum status grid_check_row(const struct grid *grid, struct table *table);

/* Whether this heads a column that only numbers the rows: "", "id", "Unnamed: 0"... */
bool is_index_heading(const char *heading);

#endif
