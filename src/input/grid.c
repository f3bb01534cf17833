#include "input/grid.h"

#include "input/number.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SAMPLE_CELLS ((size_t)10000)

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
    if (kind == CELL_EMPTY) {
        tally->counts_up = false;
        return;
    }
    tally->quoted += cell.is_quoted;
    tally->fractions += !isnan(value) && strpbrk(cell.text, ".,");
    if (tally->cells++ == 0) {
        tally->first = value;
        tally->counts_up = kind == CELL_BINARY && !tally->kinds[CELL_EMPTY];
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

static bool is_word(const char *text, enum grid_kind kind)
{
    /* Among numbers, "2x" and "Inf" are likelier slips than headings. */
    static const char *const infinities[] = {"inf", "infinity", NULL};
    const char *digit = text + strspn(text, "+-.");
    const bool is_slip =
        strspn(digit, DIGITS) || *text == '#' || word_index(digit, infinities) >= 0;
    return cell_kind(text) == CELL_TEXT && !(kind == GRID_NUMBERS && is_slip);
}

/* Values, perhaps after a name. A stray word is a slip to report, or stands on a diagonal. */
static bool is_row_of_values(const struct table *table, enum grid_kind kind)
{
    size_t words = 0, others = 0;
    for (size_t i = 1; i < table->filled; i++) {
        words += is_word(table_text(table, i), kind);
        others += *table_text(table, i) != '\0';
    }
    const char *first = table_text(table, 0);
    if (others == 0)
        return !is_word(first, kind);
    const enum cell_kind start = cell_kind(first);
    const bool begins_with_value =
        start == CELL_BINARY || (kind == GRID_NUMBERS && start == CELL_NUMBER);
    return 2 * words < others + 2 * begins_with_value + (others > 1 && !begins_with_value);
}

/* The first row of a lower triangle that leaves out the diagonal is a name alone, like a title. */
static bool is_tip_of_triangle(struct table *table, size_t row)
{
    table_seek(table, row);
    for (size_t filled = 1; filled <= 3; filled++, table_next(table))
        if (table->filled != filled || !*table_text(table, 0))
            return false;
    return true;
}

/* How many rows come before the first row of values. */
static size_t count_rows_of_words(struct table *table, enum grid_kind kind)
{
    size_t count = 0, usual_width = 0;
    table_rewind(table);
    for (size_t i = 0; i <= MAX_TITLE_ROWS + 1 && table_next(table); i++)
        usual_width = table->count;
    for (table_rewind(table); count <= MAX_TITLE_ROWS && table_next(table); count++) {
        if (!is_row_of_values(table, kind))
            continue;
        /* "Table 1" looks like a named row, but it is of another width and no such row follows. */
        if (table->count == usual_width || !is_word(table_text(table, 0), kind) ||
            !table_next(table) ||
            (is_word(table_text(table, 0), kind) && is_row_of_values(table, kind)))
            return count -
                   (kind == GRID_ADJACENCY && count > 1 && is_tip_of_triangle(table, count - 1));
        table_seek(table, count);
    }
    return 1;
}

/* What the rows below the first hold, without their first cells. */
static struct tally tally_below(struct table *table)
{
    struct tally tally = {0};
    for (bool has_row = table_seek(table, 1); has_row && tally.cells < SAMPLE_CELLS;
         has_row = table_next(table))
        for (size_t i = 1; i < table->filled; i++)
            tally_add(&tally, table->cells[i]);
    return tally;
}

static size_t count_rows(struct table *table, size_t most)
{
    size_t rows = 0;
    for (table_rewind(table); rows <= most && table_next(table);)
        rows++;
    return rows;
}

/* pandas numbers the columns from 0 and writes the values with a decimal point. */
static bool is_header_above_numbers(struct table *table)
{
    table_seek(table, 1);
    const struct tally below = tally_row(table, 0);
    table_seek(table, 0);
    const struct tally all = tally_row(table, 0);
    if (!*table_text(table, 0))
        return tally_row(table, 1).counts_up || below.kinds[CELL_TEXT];
    return all.counts_up && all.first == 0 && all.cells > 1 && !all.fractions &&
           (below.fractions == below.cells || below.cells == all.cells + 1);
}

static bool is_header_above_results(struct table *table, enum grid_kind kind)
{
    const struct tally below = tally_below(table);
    table_seek(table, 1);
    const bool has_empty_diagonal = !*table_text(table, 1),
               has_name = is_word(table_text(table, 0), kind);
    table_seek(table, 0);
    const struct tally all = tally_row(table, 0), rest = tally_row(table, 1);
    const enum cell_kind corner = cell_kind(table_text(table, 0));
    const size_t width = table->filled;
    if (all.kinds[CELL_TEXT] >= 2 && !all.repeats && all.kinds[CELL_BINARY] <= 2)
        return true;
    if (!has_numbers_as_names(&rest) || rest.fractions)
        return false;
    if (kind == GRID_GAMES)
        return all.counts_up || 2 * all.kinds[CELL_NUMBER] > all.cells || corner == CELL_EMPTY;
    /* A matrix of counts may begin with distinct numbers too, but then no row is to spare. */
    if (corner != CELL_EMPTY && (corner != CELL_TEXT || has_name))
        return count_rows(table, width + 1) == width + 1;
    if (corner == CELL_EMPTY && has_empty_diagonal && below.kinds[CELL_NUMBER] && !rest.counts_up)
        table_fail(table, table->row.line,
                   "these numbers could be names or values; set model.header to true or false");
    return true;
}

/* A first row that passes for values may still be a header, of numbers or of names such as NA. */
static bool is_header_of_values(struct table *table, enum grid_kind kind)
{
    if (!table_seek(table, 1))
        return false;
    const struct tally below = tally_row(table, 0);
    table_seek(table, 0);
    const struct tally rest = tally_row(table, 1);
    if (rest.quoted == rest.cells && rest.cells && below.quoted <= 1 && below.cells > 1)
        return true;
    return kind == GRID_NUMBERS ? is_header_above_numbers(table)
                                : is_header_above_results(table, kind);
}

struct body {
    size_t rows;
    size_t width, padded_width; /* without and with columns at the right that are all empty */
    struct tally first_column;
};

/* The width is that of most rows, so that a row with a stray cell gets the blame. */
static struct body measure(struct table *table, size_t most_rows)
{
    struct body body = {0};
    size_t widths[3] = {0}, votes[3] = {0}; /* those of the first rows stand as candidates */
    for (table_rewind(table); body.rows <= most_rows && table_next(table); body.rows++) {
        tally_add(&body.first_column, table->cells[0]);
        body.width = table->filled > body.width ? table->filled : body.width;
        body.padded_width = table->count > body.padded_width ? table->count : body.padded_width;
        if (body.rows < 3)
            widths[body.rows] = table->count;
        for (size_t k = 0; k < 3; k++)
            votes[k] += table->count == widths[k];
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
        table->filled == body->width && !is_row_of_values(table, kind) &&
        (table->delimiter != DELIMITER_SPACES || table->filled > 8))
        fit_header(grid, body, kind, table);
}

static bool is_lone_cell(const struct table *table)
{
    return tally_row(table, 0).cells == 1 && (*table_text(table, 0) || table->filled > 2);
}

/* Whether a row of words that fits no columns is a title, and not a header with a name missing. */
static bool is_title(const struct table *table, const struct body *body, enum grid_kind kind)
{
    const bool nearly_fits = table->filled + 1 >= body->width && table->filled <= body->width + 1;
    if (table->delimiter == DELIMITER_SPACES)
        return table->filled == 1 || !nearly_fits || kind != GRID_GAMES;
    return table->filled == 1 || (table->filled == 2 && !nearly_fits);
}

/* In one column, only its looks tell a heading below a title from a first value gone wrong. */
static bool is_slip_below_heading(struct table *table, size_t above)
{
    if (above < 2 || !table_seek(table, above) || table->filled > 1)
        return false;
    table_seek(table, above - 1);
    const char *text = table_text(table, 0);
    return table->filled > 1 || !isalpha((unsigned char)*text) || strpbrk(text, ".,");
}

/* Skips the titles. Returns whether a row of words is left above the values. */
static bool skip_to_last_row_of_words(struct table *table, enum grid_kind kind)
{
    size_t above = count_rows_of_words(table, kind);
    above -= is_slip_below_heading(table, above);
    table_skip_titles(table, above > 1 ? above - 1 : 0);
    if (above && table_seek(table, 0) && is_lone_cell(table) && table_next(table) &&
        table->filled > 2) {
        table_skip_titles(table, 1);
        above = count_rows_of_words(table, kind);
    }
    return above > 0;
}

enum status grid_find(struct grid *grid, struct table *table, enum grid_kind kind,
                      enum header_rule rule, size_t most_rows)
{
    const bool above = skip_to_last_row_of_words(table, kind);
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

        if (!above || rule == HEADER_PRESENT || table->titles > MAX_TITLE_ROWS ||
            (rule == HEADER_AUTO && !is_title(table, &body, kind)))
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
