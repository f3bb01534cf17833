#include "input/table/numeric_table.h"

#include "base/memory.h"
#include "input/bounds.h"
#include "input/table/body.h"
#include "input/table/market.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static enum status too_large(struct table *table)
{
    return BAD_TABLE(
        table,
        "has more than %zu entries, which is the limit for a dense matrix; use fewer dimensions",
        MAX_MATRIX_ENTRIES);
}

static enum status allocate(struct matrix *matrix, size_t rows, size_t columns, struct table *table)
{
    if (rows * columns > MAX_MATRIX_ENTRIES)
        return too_large(table);
    *matrix = (struct matrix){rows, columns, doubles_allocate(rows * columns)};
    return matrix->values ? STATUS_OK : OUT_OF_MEMORY(table->error);
}

/* Entries at one place add up, as they do in SciPy, R and MATLAB. */
static enum status read_market(struct matrix *matrix, struct table *table)
{
    struct market market;
    TRY(market_open(&market, table));
    TRY(allocate(matrix, market.rows, market.columns, table));
    while (market_next(&market, table)) {
        double *entry = &matrix->values[market.row * market.columns + market.column];
        *entry += market.value;
        if (!isfinite(*entry))
            return BAD_ROW(table, "expected a finite number");
        if (market.mirror && market.row != market.column)
            matrix->values[market.column * market.columns + market.row] = market.mirror * *entry;
    }
    return table_finish(table);
}

/* One column with decimal commas looks like CSV, but for its whole numbers, which have none. */
static bool is_column_with_decimal_commas(struct table *table)
{
    size_t rows_of[3] = {0};
    table_rewind(table);
    for (size_t i = 0; table->delimiter == ',' && table_next(table); i++) {
        const char *whole = table_text(table, 0), *part = table_text(table, 1);
        const bool is_heading = i == 0 && cell_kind(whole) == CELL_TEXT;
        if (table->count > 2 || table->count > table->filled || strchr(whole, '.') ||
            strchr(part, '.') || (is_heading && table->count > 1) ||
            (table->count == 2 && (cell_kind(whole) == CELL_TEXT || *part == '-')))
            return false;
        rows_of[table->count]++;
    }
    return rows_of[1] && rows_of[2];
}

/* pandas writes a missing value in a table of one column as "", which passes for an empty row. */
static enum status refuse_quoted_gap(struct table *table)
{
    table->keeps_empty_rows = true;
    for (table_rewind(table); table_next(table);)
        if (table->filled == 0 && table->count == 1 && table->cells[0].is_quoted)
            return BAD_ROW(table, "expected a finite number, not an empty cell");
    table->keeps_empty_rows = false;
    return table->status;
}

/* Where the columns bear the rows' names in another order, they take the order of the rows. */
static enum status align_columns(struct matrix *matrix, const struct table_body *body,
                                 struct table *table)
{
    const size_t n = body->rows;
    struct names headings = {0};
    size_t *sources = memory_allocate(n, sizeof *sources), found = 0;
    double *row = doubles_allocate(n);
    bool *is_taken = memory_allocate(n, sizeof *is_taken);
    const enum status status = sources && row && is_taken ? STATUS_OK : OUT_OF_MEMORY(table->error);
    struct error unusable;
    table_visit(table, body->header);
    for (size_t j = 0; j < n; j++)
        names_add_new(&headings, table_text(table, body->header_skip + j), &unusable);
    for (table_rewind(table); status == STATUS_OK && headings.count == n && table_next(table);) {
        const size_t column = names_find(&headings, table_text(table, 0));
        if (column == NAME_ABSENT || is_taken[column])
            break;
        is_taken[column] = true;
        sources[found++] = column;
    }
    for (size_t i = 0; found == n && i < n; i++) {
        memcpy(row, &matrix->values[i * n], n * sizeof *row);
        for (size_t j = 0; j < n; j++)
            matrix->values[i * n + j] = row[sources[j]];
    }
    names_free(&headings);
    free(sources);
    free(row);
    free(is_taken);
    return status;
}

/* "about 5" and "0.5 kg" are values with a word, where "Table 1" and "mean" are headings. */
static bool is_value_in_words(const char *text)
{
    static const char *const hedges[] = {
        "about", "approx", "approx.", "approximately", "around", "roughly", "ca", "ca.",
        "c.",    "circa",  "nearly",  "over",          "under",  "maybe",   NULL};
    static const char *const captions[] = {"table", "fig", "fig.", "figure", "version", NULL};
    char copy[80], *rest;
    snprintf(copy, sizeof copy, "%s", text);
    const char *first = strtok_r(copy, " \t\";", &rest), *second = strtok_r(NULL, " \t\";", &rest);
    if (!first || strtok_r(NULL, " \t\";", &rest))
        return false;
    const size_t sign = strncmp(first, "\u2248", 3) == 0 ? 3 : strspn(first, "~<>=");
    const char *number = sign && first[sign] ? first + sign : second ? second : "";
    double value;
    if (cell_read(number, &value) == CELL_TEXT || isnan(value) || cell_is_truth(number))
        return false;
    return sign || word_index(first, hedges) >= 0 ||
           (strpbrk(number, ".,") && word_index(first, captions) < 0);
}

/* In a vector, no other cell of its row shows that a word before the values is a value gone wrong.
 */
static enum status refuse_value_as_heading(struct table *table, const struct table_body *body)
{
    struct error ignored;
    struct table probe = table_probe(table, &ignored);
    const char *text = "";
    size_t length = 0, line = 0;
    table_seek(table, 0);
    const struct place first = table->row;
    if (body->rows == 1 && body->name_columns && !body->header.at) {
        const char delimiters[] = {table->delimiter, '\n', '\0'};
        text = first.at;
        length = strcspn(text, delimiters);
        line = first.line;
    }
    while (body->name_columns + body->columns == 1 && table_next(&probe) &&
           probe.row.line < first.line) {
        text = probe.row.at;
        length = strcspn(text, "\n");
        length -= text[length - 1] == ',';
        line = probe.row.line;
    }
    char shown[80];
    snprintf(shown, sizeof shown, "%.*s",
             (int)fitting_length(text, length < sizeof shown ? length : sizeof shown - 1), text);
    if (is_value_in_words(shown))
        table_fail(table, line,
                   "expected a finite number, not '%s'; if this is a heading, put # before it",
                   SHOWN(shown));
    return table->status;
}

static enum status read_body(struct matrix *matrix, struct table *table)
{
    struct table_body body;
    TRY(body_find(&body, table, BODY_NUMBERS, HEADER_AUTO));
    if (body.is_too_large)
        return too_large(table);
    /* With no other row to go by, only its looks tell a row's name from a value gone wrong. */
    if (body.rows == 1 && body.name_columns && !body.header.at && table_seek(table, 0) &&
        !top_is_word(table_text(table, 0), BODY_NUMBERS)) {
        body.name_columns = 0;
        body.columns++;
    }
    if (body.name_columns + body.columns == 1)
        TRY(refuse_quoted_gap(table));
    TRY(refuse_value_as_heading(table, &body));
    TRY(allocate(matrix, body.rows, body.columns, table));
    table_rewind(table);
    for (size_t i = 0; i < body.rows && table_next(table); i++) {
        TRY(body_check_row(&body, table));
        for (size_t j = 0; j < body.columns; j++) {
            double *value = &matrix->values[i * body.columns + j];
            const size_t column = body.name_columns + j;
            table_value(table, column, value);
            if (isnan(*value))
                return BAD_ROW(table, "column %zu: expected a finite number, not '%s'",
                               table->margin + column + 1, SHOWN(table_text(table, column)));
        }
    }
    if (body.header.at && body.name_columns && body.rows == body.columns)
        TRY(align_columns(matrix, &body, table));
    return table_finish(table);
}

enum status numeric_table_read(struct matrix *matrix, const char *path, bool is_vector,
                               struct error *error)
{
    struct table table;
    enum status status = table_open(&table, path, DELIMITER_UNKNOWN, error);
    if (status == STATUS_OK && is_vector && is_column_with_decimal_commas(&table))
        table.delimiter = '\t';
    if (status == STATUS_OK)
        status = (market_has_banner(&table) ? read_market : read_body)(matrix, &table);
    if (status == STATUS_OK && is_vector && matrix->rows > 1 && matrix->columns > 1)
        status = BAD_TABLE(&table, "expected one row or one column, not %zu by %zu numbers%s",
                           matrix->rows, matrix->columns,
                           table.delimiter == ',' && matrix->columns == 2
                               ? "; if the commas are decimal marks, put a heading above the column"
                               : "");
    table_close(&table);
    return status;
}
