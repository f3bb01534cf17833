/* A table whose rows are one kind of node, and its columns another. */
#include "input/network/matrix/adjacency.h"
#include "input/network/two_mode.h"

static enum status name_sides(struct table *table, const struct table_body *body,
                              struct names sides[2])
{
    TRY(body_column_names(body, table, &sides[1]));
    const size_t column = body->name_columns ? 0 : body->columns;
    if (!body->name_columns && body->remarks != 1)
        return names_add_numbers(&sides[0], body->rows, table->error);
    for (table_rewind(table); table_next(table);)
        TRY(table_locate(table, names_add_new(&sides[0], table_text(table, column), table->error)));
    return table->status;
}

static enum status read_rows(struct network_reader *reader, const struct table_body *body)
{
    struct table *table = &reader->table;
    bool has_zero = false, has_empty_cell = false;
    table_rewind(table);
    for (size_t i = 0; i < body->rows && table_next(table); i++) {
        TRY(body_check_row(body, table));
        for (size_t j = 0; j < body->columns; j++) {
            const size_t column = body->name_columns + j;
            double value;
            if (table_value(table, column, &value) == CELL_TEXT)
                return BAD_ROW(table, "column %zu: expected a number or NA, not '%s'",
                               table->margin + column + 1, SHOWN(table_text(table, column)));
            has_zero |= value == 0;
            has_empty_cell |= !*table_text(table, column);
            TRY(table_locate(table, adjacency_put(reader, i, j, value)));
        }
    }
    if (has_empty_cell && !has_zero && reader->ties.kind != TIES_REAL)
        return BAD_TABLE(table, EMPTY_IS_UNOBSERVED);
    return table_finish(table);
}

enum status incidence_read(struct network_reader *reader, const struct table_body *body)
{
    struct table *table = &reader->table;
    if (body->is_too_large)
        return table_blame(table, reader_check_nodes(reader, SIZE_MAX, PAIRS_TABULATED));
    struct names sides[2] = {{0}, {0}};
    enum status status = name_sides(table, body, sides);
    if (status == STATUS_OK)
        status = table_blame(table, two_mode_begin(reader, sides, PAIRS_TABULATED, NAN));
    names_free(&sides[0]);
    names_free(&sides[1]);
    TRY(status);
    text_append(&reader->form, "an incidence table");
    return read_rows(reader, body);
}
