/* An adjacency matrix saved as a table. */
#include "input/network/matrix/adjacency.h"

#include "base/memory.h"
#include "input/bounds.h"
#include "input/text/number.h"
#include "input/text/unicode.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Which cells of a row were written: the empty half of a triangle may be left out. */
enum row_span {
    SPAN_WHOLE,
    SPAN_TO_DIAGONAL,
    SPAN_FROM_DIAGONAL,
};

struct saved_matrix {
    struct table_body body;
    enum row_span span;
    size_t diagonal; /* 1 if the rows of a triangle include it */
    struct names headings;
    size_t *node_of_column, *lines;
    bool has_empty_cell; /* off the diagonal */
};

/* Whether the rows, with the empty one at their top or bottom, hold a triangle with no diagonal. */
static bool is_strict_triangle(struct table *table, bool is_upper)
{
    table_rewind(table);
    for (size_t i = 0; table_next(table); i++)
        for (size_t j = 0; j < table->filled; j++)
            if (*table_text(table, j) && (is_upper ? j <= i : j >= i))
                return false;
    return true;
}

/* Without row names, an empty row may be part of the matrix: the tip of a triangle, or a node that
 * was never observed. It is if the table is square with it, unless it only frames a square. */
static void restore_empty_rows(struct table_body *body, struct table *table)
{
    const size_t margin = table->margin;
    size_t rows = 0, width = 0;
    bool is_even = true;
    table->margin = body->header.at ? margin : 0;
    table->keeps_empty_rows = true;
    for (table_rewind(table); rows <= MAX_NODES && table_next(table); rows++) {
        is_even &= rows == 0 || table->count == width;
        width = table->count;
    }
    if (is_even && rows == (body->header.at ? body->columns : width) && rows > body->rows &&
        (body->rows != body->columns ||
         (rows == body->rows + 1 && is_strict_triangle(table, margin)))) {
        body->rows = body->columns = rows;
    } else {
        table->margin = margin;
        table->keeps_empty_rows = false;
    }
    table_rewind(table);
}

static void find_span(struct saved_matrix *matrix, struct table *table)
{
    const size_t n = matrix->body.rows, names = matrix->body.name_columns;
    table_seek(table, 0);
    const size_t first = table->count - names;
    table_seek(table, 1);
    const size_t second = table->count - names;
    if (n > 2 && first <= 1 && second == first + 1) {
        matrix->span = SPAN_TO_DIAGONAL;
        matrix->diagonal = first;
    } else if (n > 2 && first + 1 >= n && first <= n && second + 1 == first) {
        table_seek(table, 2);
        matrix->span = table->count - names + 2 == first ? SPAN_FROM_DIAGONAL : SPAN_WHOLE;
        matrix->diagonal = first == n;
    }
    table_rewind(table);
}

/* A name in lower case and as after R's make.names: "X1a" for "1a", "a.b" for "a-b" and "NA." for
 * "NA". */
static struct excerpt r_name(const char *name)
{
    struct excerpt key = {""};
    size_t length = 0;
    name += name[0] == 'X' && name[1] && !isalpha((unsigned char)name[1]);
    for (; *name && length + 1 < sizeof key.text; name++)
        key.text[length++] = isalnum((unsigned char)*name) || *name & 0x80 ? *name : '.';
    unicode_lower(key.text);
    while (length > 1 && key.text[length - 1] == '.')
        key.text[--length] = '\0';
    return key;
}

/* 0, 1, 2... or V1, V2, V3...: what a program writes for want of names. */
static bool are_placeholders(const struct names *names)
{
    const size_t prefix = strcspn(names->items[0], DIGITS);
    size_t first = 0, number = 0;
    for (size_t i = 0; i < names->count; i++) {
        if (strncmp(names->items[i], names->items[0], prefix) != 0 ||
            !count_parse(names->items[i] + prefix, &number))
            return false;
        first = i ? first : number;
        if (first > 1 || number != first + i)
            return false;
    }
    return true;
}

/* Returns how many columns, from the first, have a row of their own. */
static size_t match(struct saved_matrix *matrix, const struct names *rows, bool as_in_r)
{
    const size_t n = rows->count;
    memset(matrix->lines, 0, n * sizeof *matrix->lines);
    for (size_t j = 0; j < n; j++) {
        const char *heading = matrix->headings.items[j];
        const size_t node = names_find(rows, as_in_r ? r_name(heading).text : heading);
        if (node == NAME_ABSENT || matrix->lines[node]++)
            return j;
        matrix->node_of_column[j] = node;
    }
    return n;
}

static bool match_as_in_r(struct saved_matrix *matrix, const struct names *rows)
{
    struct names keys = {0};
    struct error clash;
    for (size_t i = 0; i < rows->count; i++)
        names_add_new(&keys, r_name(rows->items[i]).text, &clash);
    const bool is_match = keys.count == rows->count && match(matrix, &keys, true) == keys.count;
    names_free(&keys);
    return is_match;
}

static bool share_a_name(const struct names *a, const struct names *b)
{
    for (size_t i = 0; i < a->count; i++)
        if (names_find(b, a->items[i]) != NAME_ABSENT)
            return true;
    return false;
}

static enum status name_nodes(struct network_reader *reader, struct saved_matrix *matrix)
{
    struct table *table = &reader->table;
    struct names *rows = &reader->names, *headings = &matrix->headings;
    const struct table_body *body = &matrix->body;
    TRY(body_column_names(body, table, headings));
    for (size_t i = 0; body->name_columns && i < body->rows && table_next(table); i++)
        TRY(table_locate(table, names_add_new(rows, table_text(table, 0), reader->error)));
    TRY(table->status);
    if (body->name_columns && body->header.at) {
        const size_t matched = match(matrix, rows, false);
        if (matched == body->rows || match_as_in_r(matrix, rows))
            return STATUS_OK;
        const bool has_blank_rows = are_placeholders(rows), has_blank = are_placeholders(headings);
        if (!(has_blank_rows && has_blank) &&
            (!(has_blank_rows || has_blank) || share_a_name(rows, headings))) {
            table_visit(table, body->header);
            return BAD_ROW(table, "column '%s' has no row of that name",
                           SHOWN(headings->items[matched]));
        }
    }
    for (size_t j = 0; j < body->rows; j++)
        matrix->node_of_column[j] = j;
    if (!body->name_columns || (body->header.at && !are_placeholders(headings))) {
        const struct names unused = *rows;
        *rows = *headings;
        *headings = unused;
    }
    if (!body->header.at && !body->name_columns)
        reader->order = ORDER_NAMELESS;
    return STATUS_OK;
}

static enum status read_row(struct network_reader *reader, struct saved_matrix *matrix, size_t i)
{
    struct table *table = &reader->table;
    const size_t n = reader->values.nodes, names = matrix->body.name_columns;
    const size_t from = matrix->span == SPAN_FROM_DIAGONAL ? i + 1 - matrix->diagonal : 0;
    const size_t to = matrix->span == SPAN_TO_DIAGONAL ? i + matrix->diagonal : n;
    const bool lacks_only_diagonal =
        matrix->node_of_column[n - 1] == i && table->count + 1 == names + n;
    if (matrix->span == SPAN_WHOLE && !lacks_only_diagonal)
        TRY(body_check_row(&matrix->body, table));
    if (matrix->span != SPAN_WHOLE && table->count != names + to - from)
        return BAD_ROW(table, "this row has %zu cells, but its place in the triangle has %zu",
                       table->count, names + to - from);
    for (size_t j = from; j < to; j++) {
        const size_t node = matrix->node_of_column[j], column = names + j - from;
        double value;
        if (table_value(table, column, &value) == CELL_TEXT && node != i)
            return BAD_ROW(table, "row '%s', column '%s': expected %s or NA, not '%s'",
                           SHOWN(reader->names.items[i]), SHOWN(reader->names.items[node]),
                           reader->ties.kind == TIES_BINARY && !tie_rule_key(&reader->ties)
                               ? "0, 1"
                               : "a number",
                           SHOWN(table_text(table, column)));
        matrix->has_empty_cell |= node != i && !*table_text(table, column);
        TRY(table_locate(table, adjacency_put(reader, i, node, value)));
    }
    return STATUS_OK;
}

/* Guesses that the values themselves speak against. */
static enum status check_plausible(struct network_reader *reader, const struct saved_matrix *matrix)
{
    const size_t n = reader->values.nodes;
    const bool is_triangle = reader->has_value[0] != reader->has_value[1];
    const bool has_uneven_diagonal = reader->self_loops && reader->self_loops < n;
    const bool may_lack_tip = matrix->body.name_columns ? reader->table.titles > 0
                                                        : matrix->diagonal && has_uneven_diagonal;
    if (is_triangle && !matrix->body.header.at && may_lack_tip)
        return BAD_TABLE(&reader->table,
                         "this triangle has %zu nodes if it includes the diagonal and %zu if it "
                         "does not; add a header with the nodes' names",
                         n, n + 1);
    const int8_t *codes = reader->values.codes;
    if (!codes || memchr(codes, 0, n * n) ||
        (reader->ties.kind == TIES_ORDINAL && !matrix->has_empty_cell))
        return STATUS_OK;
    size_t unobserved = 0;
    for (size_t i = 0; i < n * n; i++)
        unobserved += codes[i] == PAIR_UNOBSERVED;
    if (unobserved > n + (is_triangle ? n * (n - 1) / 2 : 0) && unobserved < n * n)
        return BAD_TABLE(&reader->table,
                         "every pair is an edge or unobserved, because an empty cell means "
                         "unobserved; write 0 where there is no edge");
    return STATUS_OK;
}

static enum status find_shape(struct saved_matrix *matrix, struct table *table,
                              enum header_rule header)
{
    struct table_body *body = &matrix->body;
    TRY(body_find(body, table, BODY_ADJACENCY, header));
    if (body->columns > MAX_NODES)
        return BAD_TABLE(table, TOO_MANY_NODES, MAX_NODES);
    if (body->columns > body->rows)
        body_drop_remarks(body, table);
    if (!body->name_columns)
        restore_empty_rows(body, table);
    find_span(matrix, table);
    if (!body->header.at && matrix->span != SPAN_WHOLE)
        body->columns = body->rows;
    if (body->rows == body->columns && !body->is_too_large)
        return table->status;
    for (size_t i = 0; i < body->rows && table_next(table); i++)
        TRY(body_check_row(body, table));
    return BAD_TABLE(table,
                     "an adjacency matrix is square, but this has %s%zu rows and %zu columns "
                     "of values; if it is an edge list, set %s.format to edges",
                     body->is_too_large ? "at least " : "", body->rows, body->columns,
                     table->section);
}

static enum status read_matrix(struct network_reader *reader, struct saved_matrix *matrix)
{
    struct table *table = &reader->table;
    TRY(find_shape(matrix, table, reader->header));
    const struct table_body *body = &matrix->body;
    const size_t n = body->rows;
    TRY(table_locate(table, reader_allocate(reader, n, NAN)));
    reader->order = ORDER_STATED;
    matrix->node_of_column = memory_allocate(n, sizeof(size_t));
    matrix->lines = memory_allocate(n, sizeof(size_t));
    if (!matrix->node_of_column || !matrix->lines)
        return OUT_OF_MEMORY(reader->error);
    TRY(name_nodes(reader, matrix));
    table_rewind(table);
    for (size_t i = 0; i < n && table_next(table); i++) {
        matrix->lines[i] = table->row.line;
        TRY(read_row(reader, matrix, i));
    }
    TRY(table_finish(table));
    TRY(check_plausible(reader, matrix));
    body_describe_remarks(body, &reader->notes);
    text_append(&reader->form, "an adjacency matrix %s names",
                body->header.at || body->name_columns ? "with" : "without");
    return adjacency_symmetrise(reader, matrix->lines);
}

enum status adjacency_read_table(struct network_reader *reader)
{
    struct saved_matrix matrix = {0};
    const enum status status = read_matrix(reader, &matrix);
    names_free(&matrix.headings);
    free(matrix.node_of_column);
    free(matrix.lines);
    return status;
}
