/* Finds the block of values in a table: below a title and a header, and beside the row names. */
#ifndef INPUT_TABLE_BODY_H
#define INPUT_TABLE_BODY_H

#include "input/table/top.h"
#include "input/text/names.h"

enum header_rule {
    HEADER_AUTO,
    HEADER_PRESENT,
    HEADER_ABSENT,
};

struct table_body {
    struct place header; /* `at` is NULL without one */
    struct place last_row;
    size_t header_skip;  /* 1 if the header has a cell above the row names */
    size_t name_columns; /* 1 if rows begin with a name */
    size_t rows, columns;
    bool is_too_large; /* for its kind; the caller must refuse it, as `rows` is not all */
    size_t remarks;    /* columns of words beyond `columns`; see body_drop_remarks */
};

/* Leaves the table rewound to the first row of values. */
enum status body_find(struct table_body *body, struct table *table, enum body_kind kind,
                      enum header_rule rule);
/* Leaves out the named columns at the right that hold words and no values. Rewinds the table. */
void body_drop_remarks(struct table_body *body, struct table *table);
void body_describe_remarks(const struct table_body *body, struct text *text);
/* The names in the header, or numbers if there is none. Rewinds the table. */
enum status body_column_names(const struct table_body *body, struct table *table,
                              struct names *names);
/* Refuses the current row unless it has a cell for every column, and nothing beyond. */
enum status body_check_row(const struct table_body *body, struct table *table);

/* Whether this heads a column that only numbers the rows: "", "id", "Unnamed: 0"... */
bool is_index_heading(const char *heading);

#endif
