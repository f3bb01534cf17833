/* model.nodes: the nodes of an edge list in the user's order, with those that have no edge. */
#include "input/network/reader.h"

#include "input/network/edge_list/known_headings.h"
#include "input/table/comments.h"
#include "input/text/number.h"

#include <string.h>

#define KEY "model.nodes"
#define SEARCHED_COLUMNS ((size_t)64)

/* The column that holds most of the edges' names, and how many of its cells do. */
static size_t best_column(struct table *table, const struct names *wanted, size_t *column)
{
    size_t hits[SEARCHED_COLUMNS] = {0};
    table_rewind(table);
    for (size_t i = 0; i <= MAX_NODES && table_next(table); i++)
        for (size_t j = 0; j < table->filled && j < SEARCHED_COLUMNS; j++)
            hits[j] += names_find(wanted, table_text(table, j)) != NAME_ABSENT;
    /* R and pandas put a column of row numbers first, which numbered nodes would match. */
    const bool has_index = table_seek(table, 0) && table->filled > 1 && !*table_text(table, 0);
    *column = has_index;
    for (size_t j = *column; j < SEARCHED_COLUMNS && hits[*column] < wanted->count; j++)
        *column = hits[j] > hits[*column] ? j : *column;
    return hits[*column];
}

/* Whether a row that names no node of an edge is a header, by its own cells and those below it. */
static bool is_header(struct table *table, size_t row, size_t column, bool are_numbers)
{
    table_seek(table, row);
    const char *name = table_text(table, column);
    /* A word above numbers, or pandas's 0 above words. */
    if (are_numbers ? cell_kind(name) == CELL_TEXT : strcmp(name, "0") == 0)
        return true;
    const size_t width = table->filled < SEARCHED_COLUMNS ? table->filled : SEARCHED_COLUMNS;
    bool is_word[SEARCHED_COLUMNS];
    for (size_t j = 0; j < width; j++) {
        const char *text = table_text(table, j);
        /* Further down, an empty cell is only a value that is missing. */
        if (heading_names_nodes(text) && (row == 0 || (j == column && *text)))
            return true;
        is_word[j] = j != column && cell_kind(text) == CELL_TEXT;
    }
    table_next(table);
    for (size_t j = 0; j < width; j++)
        if (is_word[j] && number_parse(table_text(table, j), '.', &(double){0}))
            return true;
    return false;
}

/* The titles and the header. All come before the first node of an edge. */
static size_t count_rows_above(struct table *table, const struct names *wanted, size_t column)
{
    bool are_numbers = true;
    for (size_t i = 0; i < wanted->count; i++)
        are_numbers &= cell_kind(wanted->items[i]) != CELL_TEXT;
    size_t count = 0;
    for (size_t row = 0; row <= MAX_TITLE_ROWS && table_seek(table, row); row++) {
        if (names_find(wanted, table_text(table, column)) != NAME_ABSENT && *table_text(table, 0))
            break;
        /* Among words, a second "X" or "0" is a node. */
        if ((count == 0 || are_numbers) && is_header(table, row, column, are_numbers))
            count = row + 1;
    }
    return count;
}

/* A heading that is not known, or a total, would pass for a node without edges. */
static void doubt_row(struct network_reader *reader, const struct table *table, const char *name,
                      bool is_top)
{
    if ((is_top || cell_is_total(name)) && names_find(&reader->names, name) == NAME_ABSENT)
        text_warn(&reader->warnings,
                  "%s:%zu: '%s' is read as a node without edges; if it is a %s, remove that line",
                  table->name.text, table->row.line, SHOWN(name), is_top ? "heading" : "total");
}

static enum status add_name(struct names *listed, const char *name, struct error *error)
{
    if (listed->count == MAX_NODES)
        return BAD_INPUT(error, TOO_MANY_NODES, MAX_NODES);
    return names_add_new(listed, name, error);
}

static enum status take_table(struct network_reader *reader, struct table *table,
                              struct names *listed)
{
    const struct names *wanted = &reader->names;
    if (!table_seek(table, 1) && table_seek(table, 0)) {
        for (size_t j = 0; j < table->filled; j++)
            TRY(table_locate(table, add_name(listed, table_text(table, j), table->error)));
        return STATUS_OK;
    }
    /* Whole lines are the names if that finds as many: names may hold spaces and commas. */
    const char delimiter = table->delimiter;
    size_t column, line_column;
    const size_t hits = best_column(table, wanted, &column);
    table->delimiter = '\t';
    if (best_column(table, wanted, &line_column) >= hits)
        column = line_column;
    else
        table->delimiter = delimiter;
    const size_t above = count_rows_above(table, wanted, column);
    if (above && table_seek(table, 0))
        text_append(&reader->notes,
                    "  model.nodes: skipped %zu line%s above the names, from '%s'\n", above,
                    plural(above), SHOWN(table_text(table, column)));
    for (bool has_row = table_seek(table, above); has_row; has_row = table_next(table)) {
        const char *name = table_text(table, column);
        doubt_row(reader, table, name, above + listed->count == 0 && cell_kind(name) == CELL_TEXT);
        TRY(table_locate(table, add_name(listed, name, table->error)));
    }
    return table->status;
}

static enum status read_file(struct network_reader *reader, struct names *listed)
{
    const char *path = NULL;
    TRY(config_file(reader->config, KEY, &path, reader->error));
    struct table table;
    enum status status = table_open(&table, path, DELIMITER_UNKNOWN, reader->error);
    if (status == STATUS_OK)
        status = take_table(reader, &table, listed);
    if (status == STATUS_OK)
        comments_warn(&table, &reader->warnings);
    table_close(&table);
    config_answer_contents(reader->config, KEY, name_list_checksum(listed->items, listed->count));
    return config_located(reader->config, KEY, status, reader->error);
}

static enum status read_inline(struct network_reader *reader, const struct node *list,
                               struct names *listed)
{
    for (size_t i = 0; list && i < list->count; i++)
        TRY(config_located(reader->config, KEY,
                           add_name(listed, list->items[i]->text, reader->error), reader->error));
    return config_answer_names(reader->config, KEY, listed, reader->error);
}

static enum status compare(struct network_reader *reader, const struct names *listed)
{
    const struct names *wanted = &reader->names;
    for (size_t i = 0; i < wanted->count; i++)
        if (names_find(listed, wanted->items[i]) == NAME_ABSENT)
            return BAD_KEY(reader->config, KEY, reader->error, "does not list '%s', which is in %s",
                           SHOWN(wanted->items[i]), reader->table.name.text);
    const size_t added = listed->count - wanted->count;
    size_t first = 0;
    while (added && names_find(wanted, listed->items[first]) != NAME_ABSENT)
        first++;
    if (added)
        text_append(&reader->notes, "  model.nodes adds %zu node%s without edges, first '%s'\n",
                    added, plural(added), SHOWN(listed->items[first]));
    return STATUS_OK;
}

enum status node_list_read(struct network_reader *reader, struct names *listed)
{
    const struct node *given = config_take(reader->config, KEY);
    TRY(reader_key(reader, !given || given->kind == NODE_LIST ? read_inline(reader, given, listed)
                                                              : read_file(reader, listed)));
    return given ? reader_key(reader, compare(reader, listed)) : STATUS_OK;
}
