/* An adjacency matrix saved as a table. */
#include "input/network/matrix/adjacency.h"

#include "base/memory.h"
#include "input/network/matrix/matrix_names.h"
#include "input/network/two_mode.h"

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
    struct matrix_names names;
    size_t *lines;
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
    for (table_rewind(table); rows <= MAX_MATRIX_NODES && table_next(table); rows++) {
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

static enum status read_row(struct network_reader *reader, struct saved_matrix *matrix, size_t i)
{
    struct table *table = &reader->table;
    const size_t n = reader->values.nodes, names = matrix->body.name_columns;
    const size_t from = matrix->span == SPAN_FROM_DIAGONAL ? i + 1 - matrix->diagonal : 0;
    const size_t to = matrix->span == SPAN_TO_DIAGONAL ? i + matrix->diagonal : n;
    const bool lacks_only_diagonal =
        matrix->names.node_of_column[n - 1] == i && table->count + 1 == names + n;
    if (matrix->span == SPAN_WHOLE && !lacks_only_diagonal)
        TRY(body_check_row(&matrix->body, table));
    if (matrix->span != SPAN_WHOLE && table->count != names + to - from)
        return BAD_ROW(table, "this row has %zu cells, but its place in the triangle has %zu",
                       table->count, names + to - from);
    for (size_t j = from; j < to; j++) {
        const size_t node = matrix->names.node_of_column[j], column = names + j - from;
        double value;
        if (table_value(table, column, &value) == CELL_TEXT && node != i)
            return BAD_ROW(table, "row '%s', column '%s': expected %s or NA, not '%s'",
                           SHOWN(reader->names.items[i]), SHOWN(reader->names.items[node]),
                           tie_rule_takes_weights(&reader->ties) ? "a number" : "0, 1",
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
        return BAD_TABLE(&reader->table, EMPTY_IS_UNOBSERVED);
    return STATUS_OK;
}

static bool is_symmetric(const struct pair_values *values)
{
    for (size_t i = 0; i < values->nodes; i++)
        for (size_t j = 0; j < i; j++)
            if (!values_agree(pair_value(values, i, j), pair_value(values, j, i)))
                return false;
    return true;
}

/* Rows and columns with no name in common are one set of nodes only if the values bear it out, or
 * the names of one side are a program's defaults and the user has said that ties are directed. */
static enum status check_one_mode(struct network_reader *reader, const struct saved_matrix *matrix)
{
    const bool *has_value = reader->has_value, *has_nonzero = reader->has_nonzero;
    if (!matrix->names.are_apart || reader->two_mode == TWO_MODE_NO ||
        has_value[0] != has_value[1] || is_symmetric(&reader->values))
        return STATUS_OK;
    const bool is_triangle = has_nonzero[0] != has_nonzero[1];
    if (matrix->names.are_defaults && (is_triangle || reader->symmetry != SYMMETRY_REQUIRED))
        return STATUS_OK;
    return BAD_TABLE(&reader->table,
                     "no column's name is a row's name, and the matrix is not symmetric; if it is "
                     "two-mode data, " TWO_MODE_ADVICE
                     "; if rows and columns are the same nodes, set it to false%s",
                     reader->section,
                     is_triangle || reader->symmetry != SYMMETRY_REQUIRED
                         ? ""
                         : ", and symmetrise to either or both");
}

static enum status find_shape(struct saved_matrix *matrix, struct network_reader *reader)
{
    struct table *table = &reader->table;
    struct table_body *body = &matrix->body;
    if (!body->name_columns)
        restore_empty_rows(body, table);
    find_span(matrix, table);
    if (!body->header.at && matrix->span != SPAN_WHOLE)
        body->columns = body->rows;
    if (body->rows == body->columns && !body->is_too_large)
        return table->status;
    for (size_t i = 0; i < body->rows && table_next(table); i++)
        TRY(body_check_row(body, table));
    TRY(matrix_names_explain(reader, body));
    if (body->is_too_large)
        return BAD_TABLE(table,
                         "has more than %zu rows, which is the limit on the nodes of a matrix",
                         MAX_MATRIX_NODES);
    return table_blame(table, adjacency_refuse_shape(reader, body->rows, body->columns));
}

static enum status read_matrix(struct network_reader *reader, struct saved_matrix *matrix)
{
    struct table *table = &reader->table;
    struct table_body *body = &matrix->body;
    TRY(body_find(body, table, BODY_ADJACENCY, reader->header));
    TRY(table_blame(table, reader_check_nodes(reader, body->columns, PAIRS_TABULATED)));
    /* In a square, the only word of the last column may stand on the diagonal. */
    if (body->columns != body->rows ||
        (table_seek(table, 0) &&
         cell_kind(table_text(table, body->name_columns + body->columns - 1)) == CELL_TEXT))
        body_drop_remarks(body, table);
    body_describe_remarks(body, &reader->notes);
    TRY(totals_refuse(table, body));
    if (reader->two_mode == TWO_MODE_YES)
        return incidence_read(reader, body);
    TRY(find_shape(matrix, reader));
    const size_t n = body->rows;
    TRY(table_locate(table, reader_allocate(reader, n, PAIRS_TABULATED, NAN)));
    matrix->lines = memory_allocate(n, sizeof(size_t));
    if (!matrix->lines)
        return OUT_OF_MEMORY(reader->error);
    TRY(matrix_names_find(&matrix->names, reader, body));
    table_rewind(table);
    for (size_t i = 0; i < n && table_next(table); i++) {
        matrix->lines[i] = table->row.line;
        TRY(read_row(reader, matrix, i));
    }
    TRY(table_finish(table));
    TRY(check_plausible(reader, matrix));
    TRY(check_one_mode(reader, matrix));
    text_append(&reader->form, "an adjacency matrix %s names",
                body->header.at || body->name_columns ? "with" : "without");
    return adjacency_symmetrise(reader, matrix->lines);
}

enum status adjacency_read_table(struct network_reader *reader)
{
    struct saved_matrix matrix = {0};
    const enum status status = read_matrix(reader, &matrix);
    free(matrix.names.node_of_column);
    free(matrix.lines);
    return status;
}
