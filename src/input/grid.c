#include "input/grid.h"

#include "input/bounds.h"
#include "input/grid_top.h"

#include <string.h>

bool is_index_heading(const char *heading)
{
    static const char *const words[] = {"",      "Unnamed: 0", "...1", "X",    "id",
                                        "index", "edge_id",    "row",  "SUID", NULL};
    return word_index(heading, words) >= 0;
}

struct body {
    size_t rows;
    size_t width, padded_width; /* without and with columns at the right that are all empty */
    struct tally first_column;
    bool is_too_large;
};

static bool is_past_limit(const struct body *body, enum grid_kind kind)
{
    const struct tally *first = &body->first_column;
    const size_t names = body->width > 1 && first->kinds[CELL_TEXT] + first->kinds[CELL_NUMBER];
    const size_t columns = body->width - names;
    if (kind == GRID_ADJACENCY)
        return body->rows > MAX_NODES || (body->rows > 3 && columns > MAX_NODES);
    return body->rows * columns > MAX_MATRIX_ENTRIES;
}

/* The width is that of most rows, so that a row with a stray cell gets the blame. */
static struct body measure(struct table *table, enum grid_kind kind)
{
    struct body body = {0};
    size_t widths[3] = {0}, votes[3] = {0}; /* those of the first rows stand as candidates */
    for (table_rewind(table); !body.is_too_large && table_next(table);) {
        tally_add(&body.first_column, table->cells[0]);
        body.width = table->filled > body.width ? table->filled : body.width;
        body.padded_width = table->count > body.padded_width ? table->count : body.padded_width;
        if (body.rows < 3)
            widths[body.rows] = table->count;
        for (size_t k = 0; k < 3; k++)
            votes[k] += table->count == widths[k];
        body.rows++;
        body.is_too_large = is_past_limit(&body, kind);
    }
    for (size_t k = 0; k < 3; k++)
        if (2 * votes[k] > body.rows && widths[k] < body.width)
            body.width = body.padded_width = widths[k];
    return body;
}

static bool has_row_names(const struct body *body, enum grid_kind kind, const struct table *header)
{
    const struct tally *column = &body->first_column;
    if (2 * column->kinds[CELL_TEXT] > column->cells)
        return true;
    const bool is_distinct = tally_has_numbers_as_names(column) && !column->fractions;
    const bool may_be_names = is_distinct || column->kinds[CELL_TEXT] > 1 || column->counts_up;
    if (kind == GRID_ADJACENCY && !header)
        return may_be_names &&
               (body->width == body->rows + 1 ||
                (column->counts_up && body->rows > 3 && body->padded_width == body->rows + 1));
    if (!header)
        return kind == GRID_GAMES && column->counts_up && body->rows > 2;
    const bool is_one_short = header->filled + 1 == body->width;
    if (!*table_text(header, 0))
        return kind != GRID_GAMES || may_be_names;
    if (kind == GRID_NUMBERS)
        return is_one_short ? column->counts_up || column->quoted == column->cells
                            : column->counts_up && body->rows > 2 && body->width > 1 &&
                                  is_index_heading(table_text(header, 0)) &&
                                  strcasecmp(table_text(header, 0), "x") != 0;
    if (kind == GRID_GAMES)
        return (is_one_short && may_be_names) ||
               (body->rows > 2 &&
                (column->counts_up ||
                 (is_distinct && 2 * column->kinds[CELL_NUMBER] > column->cells)));
    return may_be_names && (is_one_short || header->filled == body->rows + 1);
}

/* Lays the grid out under the current row. False if that row cannot be its header. */
static bool fit_header(struct grid *grid, const struct body *body, enum grid_kind kind,
                       const struct table *table)
{
    const size_t names = has_row_names(body, kind, table), cells = table->filled;
    const bool has_empty_corner = !*table_text(table, 0);
    const bool lacks_corner = kind == GRID_ADJACENCY && cells == body->rows;
    const size_t skip = names && (has_empty_corner || !(lacks_corner || cells < body->width));
    const size_t columns = cells - skip;
    /* Columns at the right may be empty throughout, as in a lower triangle. */
    const bool has_empty_columns =
        names + columns <= body->padded_width || (kind == GRID_ADJACENCY && columns == body->rows);
    if (names + columns < body->width || (names + columns > body->width && !has_empty_columns))
        return false;
    *grid = (struct grid){table->row, skip, names, body->rows, columns, false, 0};
    return true;
}

/* numpy.savetxt writes its header as a comment. With spaces, a sentence could fit by chance. */
static void try_comment_as_header(struct grid *grid, const struct body *body, enum grid_kind kind,
                                  struct table *table)
{
    table_seek(table, 0);
    const struct place comment = table->comment;
    if (!comment.at || table->margin || comment.at[strspn(comment.at, " \t")] == '\n' ||
        memchr(comment.at, '"', strcspn(comment.at, "\n")))
        return;
    if (table_visit(table, comment) && table->row.line == comment.line &&
        table->filled == body->width && !grid_row_has_values(table, kind) &&
        (table->delimiter != DELIMITER_SPACES || table->filled > 8))
        fit_header(grid, body, kind, table);
}

/* Whether a row of words that fits no columns is a title, and not a header with a name missing. */
static bool is_title(const struct table *table, const struct body *body, enum grid_kind kind)
{
    const bool nearly_fits = table->filled + 1 >= body->width && table->filled <= body->width + 1;
    if (table->delimiter == DELIMITER_SPACES)
        return table->filled == 1 || !nearly_fits || kind != GRID_GAMES;
    return table->filled == 1 || (table->filled == 2 && !nearly_fits);
}

enum status grid_find(struct grid *grid, struct table *table, enum grid_kind kind,
                      enum header_rule rule)
{
    const bool has_words = grid_skip_titles(table, kind);
    const bool expects_header = has_words || rule == HEADER_PRESENT ||
                                (rule == HEADER_AUTO && grid_has_header_of_values(table, kind));
    const struct place top = table->start;
    if (expects_header && table_seek(table, 0))
        table->start = table->next;
    const struct body body = measure(table, kind);
    TRY(table->status);
    if (body.rows == 0)
        return BAD_TABLE(table, "holds a header and no data");
    const size_t names = has_row_names(&body, kind, NULL);
    *grid = (struct grid){.name_columns = names,
                          .rows = body.rows,
                          .columns = body.width - names,
                          .is_too_large = body.is_too_large};
    if (grid->is_too_large)
        return STATUS_OK;
    /* The last column of a lower triangle without its diagonal is empty throughout. */
    if (kind == GRID_ADJACENCY && names && body.width == body.rows &&
        body.padded_width == body.rows + 1)
        grid->columns = body.rows;
    if (!expects_header && rule == HEADER_AUTO)
        try_comment_as_header(grid, &body, kind, table);
    if (expects_header && table_visit(table, top) &&
        (rule == HEADER_ABSENT || !fit_header(grid, &body, kind, table))) {
        if (!has_words || rule == HEADER_PRESENT || table->titles > MAX_TITLE_ROWS ||
            (rule == HEADER_AUTO && !is_title(table, &body, kind)))
            return BAD_ROW(table, "this header has %zu cells, but the rows below it have %zu",
                           table->filled, body.width);
        table->start = top;
        table_skip_titles(table, 1);
        return grid_find(grid, table, kind, rule);
    }
    table_rewind(table);
    if (grid->columns == 0)
        return BAD_TABLE(table, "holds no numbers");
    return table->status;
}

void grid_drop_remarks(struct grid *grid, struct table *table)
{
    size_t with_values = 0, first_with_words = grid->columns;
    for (table_rewind(table); grid->header.at && table_next(table);) {
        for (size_t j = with_values; j < grid->columns; j++) {
            const enum cell_kind kind = cell_kind(table_text(table, grid->name_columns + j));
            if (kind == CELL_TEXT)
                first_with_words = j < first_with_words ? j : first_with_words;
            else if (kind != CELL_EMPTY)
                with_values = j + 1;
        }
    }
    if (first_with_words >= with_values && with_values >= 2) {
        grid->remarks = grid->columns - first_with_words;
        grid->columns = first_with_words;
    }
    table_rewind(table);
}

void grid_describe_remarks(const struct grid *grid, struct text *text)
{
    if (grid->remarks)
        text_append(text, "  skipped the last %zu column%s, for holding words\n", grid->remarks,
                    plural(grid->remarks));
}

enum status grid_column_names(const struct grid *grid, struct table *table, struct names *names)
{
    if (!grid->header.at)
        return names_add_numbers(names, grid->columns, table->error);
    table_visit(table, grid->header);
    for (size_t j = 0; j < grid->columns; j++) {
        const char *name = table_text(table, grid->header_skip + j);
        if (!*name)
            return BAD_ROW(table, "column %zu has no name", grid->header_skip + j + 1);
        TRY(table_locate(table, names_add_new(names, name, table->error)));
    }
    table_rewind(table);
    return table->status;
}

enum status grid_check_row(const struct grid *grid, struct table *table)
{
    const size_t width = grid->name_columns + grid->columns + grid->remarks;
    const size_t count = table->count < width ? table->count : table->filled;
    if (table->count < width || table->filled > width)
        return BAD_ROW(table, "this row has %zu cell%s, but the others have %zu", count,
                       plural(count), width);
    return STATUS_OK;
}
