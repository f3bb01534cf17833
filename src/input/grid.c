#include "input/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What a row holds, or the first column. */
struct tally {
    size_t kinds[CELL_TEXT + 1];
    size_t cells; /* that are not empty */
    size_t quoted, fractions;
    size_t repeats; /* of the first or the previous cell; names have none */
    double first, previous;
    bool counts_up; /* 0, 1, 2... or 1, 2, 3... */
};

static void tally_add(struct tally *tally, struct cell cell)
{
    double value;
    const enum cell_kind kind = cell_read(cell.text, &value);
    tally->kinds[kind]++;
    if (kind == CELL_EMPTY)
        return;
    tally->quoted += cell.is_quoted;
    tally->fractions += !isnan(value) && strpbrk(cell.text, ".,");
    if (tally->cells++ == 0) {
        tally->first = value;
        tally->counts_up = kind == CELL_BINARY;
    } else {
        tally->repeats += value == tally->first || value == tally->previous;
        tally->counts_up &= value == tally->previous + 1;
    }
    tally->previous = value;
}

static struct tally tally_row(const struct table *table, size_t from)
{
    struct tally tally = {0};
    for (size_t i = from; i < table->filled; i++)
        tally_add(&tally, table->cells[i]);
    return tally;
}

/* Numbers that tell things apart. Of three or more, one at least is neither 0 nor 1. */
static bool has_numbers_as_names(const struct tally *tally)
{
    return tally->kinds[CELL_NUMBER] && tally->kinds[CELL_BINARY] <= 2 && !tally->repeats &&
           !tally->kinds[CELL_EMPTY] && tally->kinds[CELL_MISSING] <= 1;
}

bool is_index_heading(const char *heading)
{
    static const char *const words[] = {"",      "Unnamed: 0", "...1", "X",    "id",
                                        "index", "edge_id",    "row",  "SUID", NULL};
    return word_index(heading, words) >= 0;
}

/* Values, perhaps after a name. */
static bool is_row_of_values(const struct table *table)
{
    const struct tally rest = tally_row(table, 1);
    if (rest.cells == 0)
        return cell_kind(table_text(table, 0)) != CELL_TEXT;
    /* One word among values is a slip to report, or stands on a diagonal. */
    const bool begins_with_value = cell_kind(table_text(table, 0)) == CELL_BINARY;
    return 2 * rest.kinds[CELL_TEXT] < rest.cells + begins_with_value + (rest.cells > 1);
}

/* How many rows come before the first row of values. */
static size_t count_rows_of_words(struct table *table)
{
    size_t count = 0, run = 0, width = 0;
    bool is_named = false;
    table_rewind(table);
    for (size_t i = 0; i <= MAX_TITLE_ROWS && run < 3 && table_next(table); i++) {
        const bool has_name = cell_kind(table_text(table, 0)) == CELL_TEXT;
        const bool has_values = is_row_of_values(table);
        /* "Table 1" looks like a named row, until a wider row of another kind follows. */
        if (run == 1 && is_named && width + 1 < table->count && !(has_name && has_values)) {
            count = i;
            run = 0;
        }
        if (run && !has_values)
            break;
        count = has_values ? count : i + 1;
        run += has_values;
        is_named = has_name;
        width = table->count;
    }
    return run ? count : 0;
}

/* A first row that passes for values may still be a header, of numbers or of names such as NA. */
static bool is_header_of_values(struct table *table, enum grid_kind kind)
{
    table_seek(table, 1);
    const struct tally below = tally_row(table, 0);
    const size_t width_below = table->count;
    table_seek(table, 0);
    const struct tally all = tally_row(table, 0), rest = tally_row(table, 1);
    const bool has_corner = is_index_heading(table_text(table, 0)) && !below.kinds[CELL_TEXT];
    if (!below.cells)
        return false;
    if (rest.quoted == rest.cells && rest.cells && below.quoted <= 1 && below.cells > 1)
        return true;
    if (kind == GRID_NUMBERS)
        return (!*table_text(table, 0) && rest.cells) ||
               (all.counts_up && all.first == 0 && all.cells > 1 && !all.fractions &&
                (below.fractions == below.cells || width_below == table->count + 1));
    if (all.kinds[CELL_TEXT] >= 2 && !all.repeats && all.kinds[CELL_BINARY] <= 2)
        return true;
    const bool is_binary_below = below.kinds[CELL_NUMBER] + below.kinds[CELL_TEXT] <= 1;
    const bool has_names = rest.kinds[CELL_NUMBER] + rest.kinds[CELL_TEXT] >= 2 || rest.counts_up;
    if (!has_numbers_as_names(&rest) || rest.fractions || !has_names)
        return false;
    return is_binary_below || has_corner || rest.counts_up;
}

struct body {
    size_t rows, width, first_width;
    struct tally first_column;
};

/* The width is that of the first rows, so that a later row with a stray cell gets the blame. */
static struct body measure(struct table *table, size_t most_rows)
{
    struct body body = {0};
    size_t widest = 0, second_width = 0;
    for (table_rewind(table); body.rows <= most_rows && table_next(table); body.rows++) {
        tally_add(&body.first_column, table->cells[0]);
        widest = table->filled > widest ? table->filled : widest;
        if (body.rows == 0)
            body.first_width = table->count;
        if (body.rows == 1)
            second_width = table->count;
    }
    const bool is_steady = body.first_width == second_width && body.first_width < widest;
    body.width = is_steady ? body.first_width : widest;
    return body;
}

static bool has_row_names(const struct body *body, enum grid_kind kind, const struct table *header)
{
    const struct tally *column = &body->first_column;
    if (2 * column->kinds[CELL_TEXT] > column->cells)
        return true;
    const bool is_distinct = has_numbers_as_names(column) && !column->fractions;
    const bool may_be_names = is_distinct || column->kinds[CELL_TEXT] > 1 || column->counts_up;
    if (kind == GRID_ADJACENCY && !header)
        return may_be_names && body->width == body->rows + 1;
    if (!header)
        return kind == GRID_GAMES && column->counts_up && body->rows > 2;
    const bool is_one_short = header->filled + 1 == body->width;
    if (!*table_text(header, 0))
        return kind != GRID_GAMES || may_be_names;
    if (kind == GRID_NUMBERS)
        return is_one_short ? column->counts_up || column->quoted == column->cells
                            : column->counts_up && body->rows > 2 && body->width > 1 &&
                                  is_index_heading(table_text(header, 0)) &&
                                  strcmp(table_text(header, 0), "x") != 0;
    if (kind == GRID_GAMES)
        return (is_one_short && may_be_names) || (is_distinct && body->rows > 2);
    return may_be_names && (is_one_short || header->filled == body->rows + 1);
}

/* Lays the grid out under the current row. False if that row cannot be its header. */
static bool fit_header(struct grid *grid, const struct body *body, enum grid_kind kind,
                       const struct table *table)
{
    const size_t names = has_row_names(body, kind, table), cells = table->filled;
    const bool has_empty_corner = !*table_text(table, 0);
    const bool lacks_corner = kind == GRID_ADJACENCY && cells == body->rows
                                  ? cells + 1 >= body->width && cells + 1 <= body->first_width
                                  : false;
    const size_t skip = names && (has_empty_corner || !(lacks_corner || cells < body->width));
    const size_t columns = cells - skip;
    /* Columns at the right may be empty throughout, as in a lower triangle. */
    const bool has_empty_columns =
        names + columns <= body->first_width || (kind == GRID_ADJACENCY && columns == body->rows);
    if (names + columns < body->width || (names + columns > body->width && !has_empty_columns))
        return false;
    *grid = (struct grid){table->row, skip, names, body->rows, columns};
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
        table->filled == body->width && !is_row_of_values(table) &&
        (table->delimiter != DELIMITER_SPACES || table->filled > 8))
        fit_header(grid, body, kind, table);
}

static bool is_lone_cell(const struct table *table)
{
    return tally_row(table, 0).cells == 1 && (*table_text(table, 0) || table->filled > 2);
}

enum status grid_find(struct grid *grid, struct table *table, enum grid_kind kind,
                      enum header_rule rule, size_t most_rows)
{
    size_t above = count_rows_of_words(table);
    table_skip_titles(table, above > 1 ? above - 1 : 0);
    if (above && table_seek(table, 0) && is_lone_cell(table) && table_next(table) &&
        table->filled > 2) {
        table_skip_titles(table, 1);
        above = count_rows_of_words(table);
    }
    const bool expects_header = above || rule == HEADER_PRESENT ||
                                (rule == HEADER_AUTO && is_header_of_values(table, kind));
    const struct place top = table->start;
    if (expects_header && table_seek(table, 0))
        table->start = table->next;
    const struct body body = measure(table, most_rows);
    TRY(table->status);
    if (body.rows == 0)
        return BAD_TABLE(table, "holds a header and no data");
    const size_t names = has_row_names(&body, kind, NULL);
    *grid = (struct grid){{NULL, 0}, 0, names, body.rows, body.width - names};
    if (!expects_header && rule == HEADER_AUTO)
        try_comment_as_header(grid, &body, kind, table);
    if (expects_header && table_visit(table, top) && body.rows <= most_rows &&
        (rule == HEADER_ABSENT || !fit_header(grid, &body, kind, table))) {
        const bool is_prose = table->delimiter == DELIMITER_SPACES || table->filled <= 2;
        if (!above || rule == HEADER_PRESENT || (rule == HEADER_AUTO && !is_prose))
            return BAD_ROW(table, "this header has %zu cells, but the rows below it have %zu",
                           table->filled, body.width);
        table->start = top;
        table_skip_titles(table, 1);
        return grid_find(grid, table, kind, rule, most_rows);
    }
    table_rewind(table);
    if (grid->columns == 0)
        return BAD_TABLE(table, "holds no numbers");
    return table->status;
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
    const size_t width = grid->name_columns + grid->columns;
    const size_t count = table->count < width ? table->count : table->filled;
    if (table->count < width || table->filled > width)
        return BAD_ROW(table, "this row has %zu cell%s, but the others have %zu", count,
                       plural(count), width);
    return STATUS_OK;
}
