/* Tells the header of an edge list from its first edge. Both are rows of names. */
#include "input/network/edge_list/columns.h"
#include "input/network/edge_list/known_headings.h"
#include "input/text/number.h"

#include <string.h>

#define COMPARED_COLUMNS ((size_t)8)

static size_t count_cells(const struct table *table)
{
    size_t count = 0;
    for (size_t i = 0; i < table->filled; i++)
        count += *table_text(table, i) != '\0';
    return count;
}

/* Whether the current row names the ends, in words that are known or that model.columns gives. */
static bool names_ends(struct network_reader *reader, size_t ends[2])
{
    const struct table *table = &reader->table;
    const struct entry *given = config_entry(reader->config, KEY_OF(reader, "columns"));
    size_t found = 0, number;
    for (size_t k = 0; given && given->value->count == 2 && k < 2; k++) {
        const struct node *item = given->value->items[k];
        for (size_t i = 0; found == k && i < table->filled && !node_count(item, &number); i++)
            if (strcasecmp(table_text(table, i), item->text) == 0)
                ends[found++] = i;
    }
    return found == 2 || headings_find_ends(table, ends) ||
           headings_find_cytoscape(table, &ends[0], &ends[1]);
}

/* Whether one of two cells of a row comes again below it, other than in a copy of that row. */
static bool recurs(struct table *table, size_t row, const size_t ends[2])
{
    table_seek(table, row);
    const struct excerpt a = excerpt_of(table_text(table, ends[0]), sizeof a.text);
    const struct excerpt b = excerpt_of(table_text(table, ends[1]), sizeof b.text);
    while (table_next(table)) {
        if (strcmp(table_text(table, ends[0]), a.text) == 0 &&
            strcmp(table_text(table, ends[1]), b.text) == 0)
            continue;
        for (size_t k = 0; k < 2; k++) {
            const char *text = table_text(table, ends[k]);
            if (*text && (strcmp(text, a.text) == 0 || strcmp(text, b.text) == 0))
                return true;
        }
    }
    return false;
}

/* node1 and node2 are no headings if the next row has node3. */
static bool begins_a_series(struct table *table, size_t row, size_t column)
{
    table_seek(table, row);
    const struct excerpt first = excerpt_of(table_text(table, column), 60);
    const size_t stem = strcspn(first.text, DIGITS);
    size_t number;
    return first.text[stem] && table_next(table) &&
           strncmp(table_text(table, column), first.text, stem) == 0 &&
           count_parse(table_text(table, column) + stem, &number);
}

/* The index of a row of known headings near the top, or SIZE_MAX. */
static size_t find_known_header(struct network_reader *reader)
{
    struct table *table = &reader->table;
    size_t ends[2];
    table_rewind(table);
    for (size_t row = 0; row <= MAX_TITLE_ROWS && table_next(table); row++) {
        if (!names_ends(reader, ends))
            continue;
        const bool is_wide = table->filled > COMPARED_COLUMNS;
        if (!is_wide && (begins_a_series(table, row, ends[0]) || recurs(table, row, ends)))
            return SIZE_MAX;
        /* Edges above it would make it an edge too, or the header of a second file. */
        for (size_t above = 0; above < row; above++)
            if (recurs(table, above, ends))
                return SIZE_MAX;
        return row;
    }
    return SIZE_MAX;
}

/* A title is a lone cell, or a sentence with more words than the rows have cells. */
static size_t count_titles(struct table *table)
{
    const size_t width = table_usual_width(table, 1);
    size_t count = 0;
    table_rewind(table);
    while (
        width >= 2 && count < MAX_TITLE_ROWS && table_next(table) &&
        cell_kind(table_text(table, 0)) != CELL_NUMBER &&
        cell_kind(table_text(table, 0)) != CELL_BINARY &&
        (count_cells(table) == 1 || (table->delimiter == DELIMITER_SPACES && table->count > width)))
        count++;
    for (size_t row = 0; row < count; row++)
        if (recurs(table, row, (const size_t[]){0, 1}))
            return row;
    return count;
}

/* What the first row holds, against what the columns below it hold. */
struct contrast {
    size_t words_on_numbers, numbers_on_numbers;
    size_t positions_on_words; /* pandas's own headings are 0, 1... */
};

static struct contrast contrast_first_row(struct table *table, size_t width)
{
    struct contrast contrast = {0};
    for (size_t j = 0; j < width && j < COMPARED_COLUMNS; j++) {
        const bool is_numeric = column_is_numeric(table, j, 1);
        double value;
        table_seek(table, 0);
        const enum cell_kind kind = score_read(table, j, &value);
        contrast.words_on_numbers += is_numeric && kind == CELL_TEXT;
        contrast.numbers_on_numbers += is_numeric && (kind == CELL_NUMBER || kind == CELL_BINARY);
        contrast.positions_on_words += !is_numeric && value == j;
    }
    return contrast;
}

/* Whether the first row could give the number of nodes in one cell, and of edges in the other. */
static bool states_sizes(struct table *table, size_t nodes, size_t edges)
{
    size_t rows = 0, largest = 0, end;
    for (table_seek(table, 0); rows <= 2 * edges && table_next(table); rows++) {
        for (size_t k = 0; k < 2; k++) {
            if (!count_parse(table_text(table, k), &end))
                return false;
            largest = end > largest ? end : largest;
        }
    }
    if (rows < 2 || (rows != edges && rows != 2 * edges))
        return false;
    /* In a short list the count of rows may fit by chance, so the nodes must fit closely too. */
    if (rows < FEWEST_TELLING_ROWS)
        return largest <= nodes && largest + 1 >= nodes && (rows == edges || edges > 2) &&
               (edges > 2 || !recurs(table, 0, (const size_t[]){1, 1}));
    return largest <= nodes || !recurs(table, 0, (const size_t[]){0, 1});
}

/* Some collections begin a list with its numbers of nodes and of edges. */
static bool begins_with_sizes(struct table *table)
{
    size_t sizes[3];
    if (!table_seek(table, 0) || !count_parse(table_text(table, 0), &sizes[0]) ||
        !count_parse(table_text(table, 1), &sizes[1]) ||
        cell_kind(table_text(table, 2)) == CELL_TEXT)
        return false;
    /* Matrix Market without its banner has the number of nodes twice. */
    if (sizes[0] == sizes[1] && count_parse(table_text(table, 2), &sizes[2]) &&
        states_sizes(table, sizes[0], sizes[2]))
        return true;
    return states_sizes(table, sizes[0], sizes[1]) ||
           (sizes[0] >= FEWEST_TELLING_ROWS && states_sizes(table, sizes[1], sizes[0]));
}

/* For want of names, pandas heads its columns 0, 1... But many a list begins with the edge 0-1. */
static enum status judge_positions(struct network_reader *reader, size_t width, bool *is_header)
{
    struct table *table = &reader->table;
    bool is_zero_a_node = false, is_listed_again = false, has_whole_third = width < 3;
    bool is_path = true;
    table_seek(table, 0);
    for (size_t row = 1; !is_listed_again && table_next(table); row++) {
        size_t a = SIZE_MAX, b = SIZE_MAX;
        count_parse(table_text(table, 0), &a);
        count_parse(table_text(table, 1), &b);
        is_path &= a == row && b == row + 1;
        is_zero_a_node |= a == 0 || b == 0;
        is_listed_again = (a == 0 && b == 1) || (a == 1 && b == 0);
        has_whole_third |= *table_text(table, 2) &&
                           !table_text(table, 2)[strspn(table_text(table, 2), "-" DIGITS)];
    }
    *is_header = !has_whole_third && !is_listed_again;
    table_seek(table, 0);
    const bool is_like_pandas = table->delimiter != DELIMITER_SPACES && table->row.line == 1;
    if (*is_header || is_listed_again)
        return table->status;
    if (is_like_pandas && !is_zero_a_node && !is_path)
        return BAD_ROW(table,
                       "0 is on no other line, so this could be the header that pandas writes, or "
                       "an edge; set %s.header to true or false",
                       table->section);
    if (is_like_pandas || (!is_zero_a_node && table->row.line == 1))
        text_warn(&reader->warnings,
                  "%s:1: this line is read as the edge 0-1, but pandas writes it as a header; set "
                  "%s.header to true or false",
                  table->name.text, table->section);
    return table->status;
}

static bool holds_positions(struct table *table, size_t width)
{
    table_seek(table, 0);
    for (size_t j = 0; j < table->filled; j++)
        if (j > 9 || table_text(table, j)[0] != DIGITS[j] || table_text(table, j)[1])
            return false;
    return table->filled == width && column_is_numeric(table, 0, 1) &&
           column_is_numeric(table, 1, 1);
}

/* R's write.table puts no heading above the row names, which are rising numbers. */
static bool has_row_numbers(struct table *table)
{
    size_t above = 0, number;
    table_rewind(table);
    for (size_t i = 0; i < SAMPLE_ROWS && table_next(table); i++, above = number)
        if (!count_parse(table_text(table, 0), &number) ||
            (i > 0 && number <= above && !table->cells[0].is_quoted))
            return false;
    return true;
}

static enum status judge_first_row(struct network_reader *reader, bool is_ncol, bool *is_header)
{
    struct table *table = &reader->table;
    if (begins_with_sizes(table))
        return BAD_TABLE(table,
                         "the first row could be an edge, or the numbers of nodes and "
                         "edges; set %s.header to true to skip it, or to false",
                         table->section);
    const size_t width = table_usual_width(table, 1);
    if (!is_ncol && holds_positions(table, width))
        return judge_positions(reader, width, is_header);
    const struct contrast contrast = contrast_first_row(table, width);
    table_seek(table, 0);
    *is_header = !*table_text(table, 0);
    if (*is_header || width == 0 || recurs(table, 0, (const size_t[]){0, 1}) ||
        (width > 2 && !column_is_numeric(table, 2, 1) && recurs(table, 0, (const size_t[]){0, 2})))
        return table->status;
    *is_header = contrast.positions_on_words >= 2 ||
                 (contrast.words_on_numbers && !contrast.numbers_on_numbers);
    if (*is_header || is_ncol || (contrast.numbers_on_numbers && !contrast.words_on_numbers))
        return table->status;
    table_seek(table, 0);
    return BAD_ROW(table,
                   "'%s' and '%s' appear on no other line, so this could be a header or an edge; "
                   "set %s.header to true or false",
                   SHOWN(table_text(table, 0)), SHOWN(table_text(table, 1)), table->section);
}

/* STRING and BioGRID begin their header with a #. */
static bool take_comment_as_header(struct columns *columns, struct network_reader *reader)
{
    struct table *table = &reader->table;
    size_t ends[2];
    table_seek(table, 0);
    const struct place comment = table->comment;
    const size_t count = table->count;
    if (!comment.at || memchr(comment.at, '"', strcspn(comment.at, "\n")) ||
        !table_visit(table, comment) || table->row.line != comment.line || table->count != count ||
        !names_ends(reader, ends))
        return false;
    columns->header = table->row;
    table->commented_header = comment.at;
    return true;
}

enum status columns_find_header(struct columns *columns, struct network_reader *reader)
{
    struct table *table = &reader->table;
    /* The format has neither titles nor a header, though people add known headings. */
    const bool is_stated_ncol = columns->is_ncol && !reader->is_form_guessed;
    const bool may_have_header = reader->header != HEADER_ABSENT;
    const size_t known = may_have_header ? find_known_header(reader) : SIZE_MAX;
    const bool is_commented =
        may_have_header && known == SIZE_MAX && take_comment_as_header(columns, reader);
    bool has_header = !is_commented && (known != SIZE_MAX || reader->header == HEADER_PRESENT);
    if (!is_commented)
        table_skip_titles(table, known != SIZE_MAX ? known
                                 : is_stated_ncol  ? 0
                                                   : count_titles(table));
    if (table_usual_width(table, 0) < 2)
        return BAD_TABLE(table,
                         "has one column, or rows of many lengths; an edge list has two names on "
                         "each line, separated by commas, semicolons, tabs or spaces");
    if (!is_commented && !has_header && may_have_header)
        TRY(judge_first_row(reader, is_stated_ncol, &has_header));
    if (has_header && table_seek(table, 0)) {
        columns->header = table->row;
        table->start = table->next;
    }
    columns->width = table_usual_width(table, 0);
    if (columns->width == 0)
        return BAD_TABLE(table, "holds a header and no edges");
    for (table_rewind(table); columns->is_ncol && columns->width == 2 && table_next(table);)
        columns->width += table->filled > 2;
    if (columns->header.at && !columns->is_ncol && table_visit(table, columns->header)) {
        columns->shift = table->filled + 1 == columns->width && *table_text(table, 0);
        if (table->filled > columns->width && table->delimiter != DELIMITER_SPACES)
            columns->width = table->filled;
    }
    columns->shift = columns->shift && has_row_numbers(table);
    table_rewind(table);
    return table->status;
}
