/* model.nodes: the nodes of an edge list in the user's order, with those that have no edge. */
#include "input/network_reader.h"

#include "input/bounds.h"

#include <string.h>

#define KEY "model.nodes"
#define SEARCHED_COLUMNS ((size_t)64)

static bool is_heading(const char *text)
{
    static const char *const words[] = {"name",       "names",  "node",   "nodes",   "node_id",
                                        "label",      "vertex", "V1",     "protein", "proteins",
                                        "gene",       "genes",  "symbol", "#node",   "shared name",
                                        "identifier", NULL};
    return is_index_heading(text) || word_index(text, words) >= 0;
}

/* The column that holds most of the edges' names, and how many of its cells do. */
static size_t best_column(struct table *table, const struct names *wanted, size_t *column)
{
    size_t hits[SEARCHED_COLUMNS] = {0};
    table_rewind(table);
    for (size_t i = 0; i <= MAX_NAMES && table_next(table); i++)
        for (size_t j = 0; j < table->filled && j < SEARCHED_COLUMNS; j++)
            hits[j] += names_find(wanted, table_text(table, j)) != NAME_ABSENT;
    /* R and pandas put a column of row numbers first, which numbered nodes would match. */
    const bool has_index = table_seek(table, 0) && table->filled > 1 && !*table_text(table, 0);
    *column = has_index;
    for (size_t j = *column; j < SEARCHED_COLUMNS && hits[*column] < wanted->count; j++)
        *column = hits[j] > hits[*column] ? j : *column;
    return hits[*column];
}

static bool begins_with_header(struct table *table, const struct names *wanted, size_t column)
{
    table_seek(table, 0);
    const char *first = table_text(table, column);
    if (names_find(wanted, first) != NAME_ABSENT && *table_text(table, 0))
        return false;
    bool is_header = is_heading(first);
    for (size_t j = 0; j < table->filled; j++)
        is_header |= is_heading(table_text(table, j));
    /* A word above numbers, or pandas's 0 above words. */
    const bool is_word = cell_kind(first) == CELL_TEXT, is_zero = strcmp(first, "0") == 0;
    size_t words = 0;
    for (size_t i = 0; i < wanted->count; i++)
        words += cell_kind(wanted->items[i]) == CELL_TEXT;
    return is_header || (is_word && words == 0) || (is_zero && words > 0);
}

static enum status add_name(struct names *listed, const char *name, struct error *error)
{
    if (listed->count == MAX_NAMES)
        return BAD_INPUT(error, "more than %zu names, which is the limit", MAX_NAMES);
    return names_add_new(listed, name, error);
}

static enum status take_table(struct table *table, const struct names *wanted, struct names *listed)
{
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
    const bool has_header = begins_with_header(table, wanted, column);
    for (bool has_row = table_seek(table, has_header); has_row; has_row = table_next(table))
        TRY(table_locate(table, add_name(listed, table_text(table, column), table->error)));
    return table->status;
}

static enum status read_file(struct network_reader *reader, struct names *listed)
{
    const char *path = NULL;
    TRY(config_file(reader->config, KEY, &path, reader->error));
    struct table table;
    enum status status = table_open(&table, path, DELIMITER_UNKNOWN, reader->error);
    if (status == STATUS_OK)
        status = take_table(&table, &reader->names, listed);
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
    struct text yaml = {0};
    for (size_t i = 0; i < listed->count; i++) {
        text_append(&yaml, i ? ", " : "[");
        scalar_write(&yaml, listed->items[i]);
    }
    if (listed->count)
        text_append(&yaml, "]");
    return config_answer(reader->config, KEY, &yaml, reader->error);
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
