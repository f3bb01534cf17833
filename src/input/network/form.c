#include "input/network/form.h"

#include "input/network/edge_list/edge_list.h"
#include "input/network/edge_list/known_headings.h"
#include "input/network/matrix/adjacency.h"
#include "input/table/market.h"

#include <math.h>
#include <string.h>

#define FORM_SAMPLE ((size_t)60)

enum form {
    FORM_AUTO,
    FORM_MATRIX,
    FORM_EDGES,
    FORM_SIF,
};

/* Of the first rows, from the first with a value after its first cell. */
struct first_rows {
    size_t rows, width;
    size_t kinds[2][CELL_TEXT + 1]; /* in the second and third columns that are not margin */
    size_t named_rows, zeros_on_diagonal;
    size_t headings; /* after an empty corner, in the row above */
    bool has_edge_header;
};

static struct first_rows sample_first_rows(struct table *table)
{
    struct first_rows top = {0};
    size_t ends[2];
    table_skip_titles(table, 0);
    for (size_t i = 0; i < FORM_SAMPLE && table_next(table); i++) {
        const enum cell_kind second = cell_kind(table_text(table, 1));
        const enum cell_kind third = cell_kind(table_text(table, 2));
        top.has_edge_header |= top.rows == 0 && headings_find_ends(table, ends);
        if (top.rows == 0 && (second == CELL_TEXT || (table->filled == 1 && i == 0))) {
            top.headings = *table_text(table, 0) ? 0 : table->filled - 1;
            continue;
        }
        double diagonal;
        cell_read(table_text(table, top.rows++), &diagonal);
        top.zeros_on_diagonal += diagonal == 0 || isnan(diagonal);
        top.kinds[0][second]++;
        top.kinds[1][third]++;
        top.named_rows += cell_kind(table_text(table, 0)) == CELL_TEXT;
        top.width = table->filled > top.width ? table->filled : top.width;
    }
    table->margin = 0;
    table_rewind(table);
    return top;
}

/* The second column of an edge list holds names; that of a matrix holds values. */
static bool is_matrix(const struct first_rows *top)
{
    const size_t *second = top->kinds[0], *third = top->kinds[1];
    const size_t rows = top->rows, width = top->width;
    const bool is_about_square = rows + 2 >= width && rows <= width + 2;
    if (2 * second[CELL_TEXT] >= rows || (top->has_edge_header && !is_about_square))
        return false;
    if (top->headings == rows && top->named_rows == rows)
        return true;
    const size_t names = second[CELL_TEXT] + second[CELL_NUMBER];
    const size_t slips = width > 3 ? 2 : 0; /* a header of numbers, and a diagonal */
    if (names <= slips && third[CELL_TEXT] + third[CELL_NUMBER] <= slips && 2 * names < rows)
        return width > 2 || (width == 2 && rows == 2);
    if (top->has_edge_header)
        return width > 5;
    if (width == 3)
        return rows == 3 && top->zeros_on_diagonal == 3 && !top->named_rows;
    return width > 3 && (is_about_square || width >= FORM_SAMPLE || 2 * top->named_rows > rows);
}

static enum status guess_form(struct table *table, int *form)
{
    const struct first_rows top = sample_first_rows(table);
    *form = is_matrix(&top) ? FORM_MATRIX : FORM_EDGES;
    if (*form == FORM_EDGES && top.rows == 3 && top.width == 3 && !top.has_edge_header &&
        !top.named_rows && !top.kinds[0][CELL_TEXT] && !top.kinds[1][CELL_TEXT])
        return BAD_TABLE(table,
                         "three rows of three numbers could be a matrix or an edge list "
                         "with scores; set %s.format to matrix or edges",
                         table->section);
    return table->status;
}

static bool has_sif_ending(const char *path)
{
    const char *ending = strcasestr(path, ".sif");
    while (ending && ending[4] && strcasecmp(ending + 4, ".gz") != 0)
        ending = strcasestr(ending + 1, ".sif");
    return ending != NULL;
}

static enum status read_keys(struct network_reader *reader, int *form, char *delimiter)
{
    static const char *const forms[] = {"auto", "matrix", "edges", "sif", NULL};
    static const char *const delimiters[] = {"auto",  "comma", "semicolon", "tab",
                                             "space", "bar",   NULL};
    static const char *const automatic[] = {"auto", NULL};
    struct config *config = reader->config;
    int choice = 0;
    bool has_header = false;
    TRY(config_choice(config, KEY_OF(reader, "format"), forms, form, reader->error));
    TRY(config_choice(config, KEY_OF(reader, "delimiter"), delimiters, &choice, reader->error));
    *delimiter = "\0,;\t |"[choice];
    if (config_word(config, KEY_OF(reader, "header"), automatic) < 0) {
        TRY(config_flag(config, KEY_OF(reader, "header"), &has_header, reader->error));
        reader->header = has_header ? HEADER_PRESENT : HEADER_ABSENT;
    }
    return STATUS_OK;
}

static enum status read_file(struct network_reader *reader)
{
    struct table *table = &reader->table;
    const char *path = NULL;
    int form = FORM_AUTO;
    char delimiter = DELIMITER_UNKNOWN;
    TRY(reader_key(reader, config_file(reader->config, reader->key, &path, reader->error)));
    TRY(reader_key(reader, read_keys(reader, &form, &delimiter)));
    if (form == FORM_AUTO && has_sif_ending(path))
        form = FORM_SIF;
    if (form == FORM_AUTO && (config_has(reader->config, KEY_OF(reader, "columns")) ||
                              config_has(reader->config, KEY_OF(reader, "score"))))
        form = FORM_EDGES;
    const bool is_plain_sif = form == FORM_SIF && delimiter == DELIMITER_UNKNOWN;
    TRY(table_load(table, path, reader->error));
    table->section = reader->section;
    TRY(table_refuse_other_formats(table));
    TRY(table_begin(table, is_plain_sif ? DELIMITER_SPACES : delimiter));
    if (is_plain_sif && strchr(table->source.text, '\t')) /* Cytoscape's rule */
        table->delimiter = '\t';
    if (market_has_banner(table))
        return adjacency_read_market(reader);
    if (form == FORM_AUTO)
        TRY(guess_form(table, &form));
    if (form == FORM_MATRIX)
        return adjacency_read_table(reader);
    return form == FORM_SIF ? sif_read(reader) : edge_list_read(reader);
}

static enum status read_symmetry(struct network_reader *reader)
{
    static const char *const rules[] = {"none", "either", "both", NULL};
    int rule = SYMMETRY_REQUIRED;
    TRY(config_require(reader->config, reader->key, reader->error));
    TRY(config_choice(reader->config, KEY_OF(reader, "symmetrise"), rules, &rule, reader->error));
    reader->symmetry = (enum symmetry_rule)rule;
    return STATUS_OK;
}

enum status form_read(struct network_reader *reader)
{
    TRY(reader_key(reader, read_symmetry(reader)));
    return config_is_list(reader->config, reader->key) ? adjacency_read_inline(reader)
                                                       : read_file(reader);
}
