#include "input/table/body.h"

#include "input/bounds.h"

#include <string.h>

bool is_index_heading(const char *heading)
{
    static const char *const words[] = {"",      "Unnamed: 0", "...1", "X",    "id",
                                        "index", "edge_id",    "row",  "SUID", NULL};
    return word_index(heading, words) >= 0;
}

struct extent {
    size_t rows;
    size_t width, padded_width; /* without and with columns at the right that are all empty */
    size_t narrowest;
    struct place last_row;
    struct tally first_column, second_column;
    bool is_too_large;
};

static bool is_past_limit(const struct extent *extent, enum body_kind kind)
{
    const struct tally *first = &extent->first_column;
    const size_t names = extent->width > 1 && first->kinds[CELL_TEXT] + first->kinds[CELL_NUMBER];
    const size_t columns = extent->width - names;
    if (kind == BODY_ADJACENCY)
        return extent->rows > MAX_MATRIX_NODES || (extent->rows > 3 && columns > MAX_MATRIX_NODES);
    return extent->rows * columns > MAX_MATRIX_ENTRIES;
}

/* The width is that of most rows, so that a row with a stray cell gets the blame. */
static struct extent measure(struct table *table, enum body_kind kind)
{
    struct extent extent = {0};
    size_t widths[3] = {0}, votes[3] = {0}; /* those of the first rows stand as candidates */
    for (table_rewind(table); !extent.is_too_large && table_next(table);) {
        tally_add(&extent.first_column, table->cells[0]);
        tally_add(&extent.second_column, (struct cell){table_text(table, 1), false});
        extent.width = table->filled > extent.width ? table->filled : extent.width;
        extent.padded_width =
            table->count > extent.padded_width ? table->count : extent.padded_width;
        if (extent.rows == 0 || table->count < extent.narrowest)
            extent.narrowest = table->count;
        extent.last_row = table->row;
        if (extent.rows < 3)
            widths[extent.rows] = table->count;
        for (size_t k = 0; k < 3; k++)
            votes[k] += table->count == widths[k];
        extent.rows++;
        extent.is_too_large = is_past_limit(&extent, kind);
    }
    for (size_t k = 0; k < 3; k++)
        if (2 * votes[k] > extent.rows && widths[k] < extent.width)
            extent.width = extent.padded_width = widths[k];
    return extent;
}

static bool has_row_names(const struct extent *extent, enum body_kind kind,
                          const struct table *header)
{
    const struct tally *column = &extent->first_column;
    if (2 * column->kinds[CELL_TEXT] > column->cells)
        return true;
    const bool is_distinct = tally_has_numbers_as_names(column) && !column->fractions;
    const bool may_be_names = is_distinct || column->kinds[CELL_TEXT] > 1 || column->counts_up;
    /* The shape of a two-mode table says nothing, but its values and its corner may. */
    const bool is_headed = header && is_index_heading(table_text(header, 0)) &&
                           strcasecmp(table_text(header, 0), "x") != 0;
    if (kind == BODY_ADJACENCY && may_be_names && column->kinds[CELL_NUMBER] &&
        (is_headed || (extent->width != extent->rows && extent->narrowest > 2 &&
                       !extent->second_column.kinds[CELL_NUMBER])))
        return true;
    if (kind == BODY_ADJACENCY && !header)
        return may_be_names &&
               (extent->width == extent->rows + 1 || (column->counts_up && extent->rows > 3 &&
                                                      extent->padded_width == extent->rows + 1));
    if (!header)
        return kind == BODY_GAMES && column->counts_up && extent->rows > 2;
    const bool is_one_short = header->filled + 1 == extent->width;
    if (!*table_text(header, 0))
        return kind != BODY_GAMES || may_be_names;
    if (kind == BODY_NUMBERS)
        return is_one_short ? column->counts_up || column->quoted == column->cells
                            : column->counts_up && extent->rows > 2 && extent->width > 1 &&
                                  is_index_heading(table_text(header, 0)) &&
                                  strcasecmp(table_text(header, 0), "x") != 0;
    if (kind == BODY_GAMES)
        return (is_one_short && may_be_names) ||
               (extent->rows > 2 &&
                (column->counts_up ||
                 (is_distinct && 2 * column->kinds[CELL_NUMBER] > column->cells)));
    return may_be_names && (is_one_short || header->filled == extent->rows + 1);
}

/* Lays the body out under the current row. False if that row cannot be its header. */
static bool fit_header(struct table_body *body, const struct extent *extent, enum body_kind kind,
                       const struct table *table)
{
    const size_t names = has_row_names(extent, kind, table), cells = table->filled;
    const bool has_empty_corner = !*table_text(table, 0);
    const bool lacks_corner = kind == BODY_ADJACENCY && cells == extent->rows &&
                              !(extent->narrowest == cells && extent->padded_width == cells);
    const size_t skip = names && (has_empty_corner || !(lacks_corner || cells < extent->width));
    const size_t columns = cells - skip;
    /* Columns at the right may be empty throughout, as in a lower triangle. */
    const bool has_empty_columns = names + columns <= extent->padded_width ||
                                   (kind == BODY_ADJACENCY && columns == extent->rows);
    if (names + columns < extent->width || (names + columns > extent->width && !has_empty_columns))
        return false;
    body->header = table->row;
    body->header_skip = skip;
    body->name_columns = names;
    body->columns = columns;
    return true;
}

/* numpy.savetxt writes its header as a comment. With spaces, a sentence could fit by chance. */
static void try_comment_as_header(struct table_body *body, const struct extent *extent,
                                  enum body_kind kind, struct table *table)
{
    table_seek(table, 0);
    const struct place comment = table->comment;
    if (!comment.at || table->margin || comment.at[strspn(comment.at, " \t")] == '\n' ||
        memchr(comment.at, '"', strcspn(comment.at, "\n")))
        return;
    if (table_visit(table, comment) && table->row.line == comment.line &&
        table->filled == extent->width && !top_row_has_values(table, kind) &&
        (table->delimiter != DELIMITER_SPACES || table->filled > 8) &&
        fit_header(body, extent, kind, table))
        table->commented_header = comment.at;
}

/* Whether a row of words that fits no columns is a title, and not a header with a name missing. */
static bool is_title(const struct table *table, const struct extent *extent, enum body_kind kind)
{
    const bool nearly_fits =
        table->filled + 1 >= extent->width && table->filled <= extent->width + 1;
    if (table->delimiter == DELIMITER_SPACES)
        return table->filled == 1 || !nearly_fits || kind != BODY_GAMES;
    return table->filled == 1 || (table->filled == 2 && !nearly_fits);
}

enum status body_find(struct table_body *body, struct table *table, enum body_kind kind,
                      enum header_rule rule)
{
    const bool has_words = top_skip_titles(table, kind);
    const bool expects_header = has_words || rule == HEADER_PRESENT ||
                                (rule == HEADER_AUTO && top_is_header_of_values(table, kind));
    const struct place top = table->start;
    if (expects_header && table_seek(table, 0))
        table->start = table->next;
    const struct extent extent = measure(table, kind);
    TRY(table->status);
    if (extent.rows == 0)
        return BAD_TABLE(table, "holds a header and no data");
    const size_t names = has_row_names(&extent, kind, NULL);
    *body = (struct table_body){.name_columns = names,
                                .last_row = extent.last_row,
                                .rows = extent.rows,
                                .columns = extent.width - names,
                                .is_too_large = extent.is_too_large};
    if (body->is_too_large)
        return STATUS_OK;
    /* The last column of a lower triangle without its diagonal is empty throughout. */
    if (kind == BODY_ADJACENCY && names && extent.width == extent.rows &&
        extent.padded_width == extent.rows + 1)
        body->columns = extent.rows;
    if (!expects_header && rule == HEADER_AUTO)
        try_comment_as_header(body, &extent, kind, table);
    if (expects_header && table_visit(table, top) &&
        (rule == HEADER_ABSENT || !fit_header(body, &extent, kind, table))) {
        if (!has_words || rule == HEADER_PRESENT || table->titles > MAX_TITLE_ROWS ||
            (rule == HEADER_AUTO && !is_title(table, &extent, kind)))
            return BAD_ROW(table, "this header has %zu cells, but the rows below it have %zu",
                           table->filled, extent.width);
        table->start = top;
        table_skip_titles(table, 1);
        return body_find(body, table, kind, rule);
    }
    table_rewind(table);
    if (body->columns == 0)
        return BAD_TABLE(table, "holds no numbers");
    return table->status;
}

void body_drop_remarks(struct table_body *body, struct table *table)
{
    size_t with_values = 0, first_with_words = body->columns;
    for (table_rewind(table); body->header.at && table_next(table);) {
        for (size_t j = with_values; j < body->columns; j++) {
            const enum cell_kind kind = cell_kind(table_text(table, body->name_columns + j));
            if (kind == CELL_TEXT)
                first_with_words = j < first_with_words ? j : first_with_words;
            else if (kind != CELL_EMPTY)
                with_values = j + 1;
        }
    }
    if (first_with_words >= with_values && with_values >= 2) {
        body->remarks = body->columns - first_with_words;
        body->columns = first_with_words;
    }
    table_rewind(table);
}

void body_describe_remarks(const struct table_body *body, struct text *text)
{
    if (body->remarks)
        text_append(text, "  skipped the last %zu column%s, for holding words\n", body->remarks,
                    plural(body->remarks));
}

enum status body_column_names(const struct table_body *body, struct table *table,
                              struct names *names)
{
    if (!body->header.at)
        return names_add_numbers(names, body->columns, table->error);
    table_visit(table, body->header);
    for (size_t j = 0; j < body->columns; j++) {
        const char *name = table_text(table, body->header_skip + j);
        if (!*name)
            return BAD_ROW(table, "column %zu has no name", body->header_skip + j + 1);
        TRY(table_locate(table, names_add_new(names, name, table->error)));
    }
    table_rewind(table);
    return table->status;
}

enum status body_check_row(const struct table_body *body, struct table *table)
{
    const size_t width = body->name_columns + body->columns + body->remarks;
    const size_t count = table->count < width ? table->count : table->filled;
    if (table->count < width || table->filled > width)
        return BAD_ROW(table, "this row has %zu cell%s, but the others have %zu", count,
                       plural(count), width);
    return STATUS_OK;
}
