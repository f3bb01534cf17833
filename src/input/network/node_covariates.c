/* model.node_covariates: a table with a header, and a row for each node, matched by name. */
#include "input/config/store.h"
#include "input/network/edge_list/known_headings.h"
#include "input/network/network.h"
#include "input/table/body.h"
#include "input/table/comments.h"
#include "input/text/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define KEY "model.node_covariates"

struct covariate_file {
    struct table table;
    struct names nodes;
    struct place header;
    size_t shift;       /* 1 if the header has no cell above the first column */
    size_t width;       /* of a row */
    size_t name_column; /* counted in a row */
    size_t *lines;      /* of each node's row, or 0 */
    size_t strangers;   /* rows of other nodes */
};

/* pandas writes the node 7 as 7.0, and R 100000 as 1e+05. */
static size_t node_named(const struct covariate_file *file, const char *name)
{
    const size_t node = names_find(&file->nodes, name);
    size_t number;
    if (node != NAME_ABSENT || !strpbrk(name, ".+") || !count_parse(name, &number))
        return node;
    char whole[24];
    snprintf(whole, sizeof whole, "%zu", number);
    return names_find(&file->nodes, whole);
}

static const char *heading_of(struct covariate_file *file, size_t column)
{
    table_visit(&file->table, file->header);
    return column < file->shift ? "" : table_text(&file->table, column - file->shift);
}

/* A title is one cell, or has not the width of the rows. R quotes a header of one cell. */
static bool is_title(const struct table *table, size_t width)
{
    return (table->filled == 1 && !(table->cells->is_quoted && table->count + 1 == width)) ||
           (table->delimiter == DELIMITER_SPACES && table->count > width) ||
           table->count + 1 < width;
}

static enum status find_header(struct covariate_file *file)
{
    struct table *table = &file->table;
    const size_t width = table_usual_width(table, 1);
    size_t titles = 0;
    while (titles < MAX_TITLE_ROWS && table_seek(table, titles) && is_title(table, width))
        titles++;
    table_skip_titles(table, titles);
    if (!table_seek(table, 1))
        return BAD_TABLE(table, "expected a header, and a row for each node with its name and "
                                "its covariates");
    const size_t below = table->count;
    table_seek(table, 0);
    file->header = table->row;
    file->shift = table->count + 1 == below && table->count == table->filled;
    file->width = table->filled + file->shift;
    table->start = table->next;
    return table->status;
}

/* How many of the nodes each column names. */
static enum status count_nodes(struct covariate_file *file, size_t *counts)
{
    struct table *table = &file->table;
    bool *is_named = calloc(file->nodes.count, file->width);
    if (!is_named)
        return OUT_OF_MEMORY(table->error);
    for (table_rewind(table); table_next(table);) {
        for (size_t j = 0; j < file->width; j++) {
            const size_t node = node_named(file, table_text(table, j));
            if (node != NAME_ABSENT && !is_named[node * file->width + j]) {
                is_named[node * file->width + j] = true;
                counts[j]++;
            }
        }
    }
    free(is_named);
    return table->status;
}

/* The first column that names the most nodes. But R and pandas put row numbers first, under no
 * heading, which numbered nodes would match; a column such as 'id' goes before those. */
static enum status find_names(struct covariate_file *file)
{
    struct table *table = &file->table;
    size_t counts[MAX_ATTRIBUTES + 1] = {0}, most = 0;
    TRY(count_nodes(file, counts));
    const bool has_row_numbers = !*heading_of(file, 0) && file->width > 2;
    for (size_t j = 0; j < file->width; j++) {
        const char *heading = heading_of(file, j);
        const bool is_better = has_row_numbers && file->name_column == 0 &&
                               heading_names_nodes(heading) && strcasecmp(heading, "x") != 0;
        if (counts[j] > most || (counts[j] == most && is_better)) {
            most = counts[j];
            file->name_column = j;
        }
    }
    if (most == 0)
        return BAD_TABLE(table, "no column holds the names of the network's nodes, such as '%s'",
                         SHOWN(file->nodes.items[0]));
    if (node_named(file, heading_of(file, file->name_column)) != NAME_ABSENT &&
        most < file->nodes.count)
        return BAD_ROW(table, "this is the row of a node; put a header above it that names the "
                              "columns");
    return table->status;
}

static bool is_covariate(struct covariate_file *file, size_t column)
{
    return column != file->name_column && *heading_of(file, column);
}

/* Sets `sources` to the file's column for each of the table's. */
static enum status add_columns(struct node_table *covariates, struct covariate_file *file,
                               size_t *sources)
{
    struct table *table = &file->table;
    for (size_t j = 0; j < file->width; j++) {
        if (!is_covariate(file, j))
            continue;
        const char *heading = heading_of(file, j);
        if (node_table_find(covariates, heading))
            return BAD_ROW(table, "two columns are headed '%s'", SHOWN(heading));
        sources[covariates->count] = j;
        TRY(node_table_add(covariates, heading, table->error));
    }
    if (covariates->count == 0)
        return BAD_TABLE(table, "has no column but the nodes' names");
    return STATUS_OK;
}

static enum status read_row(struct node_table *covariates, struct covariate_file *file,
                            const size_t *sources)
{
    struct table *table = &file->table;
    const char *name = table_text(table, file->name_column);
    const size_t node = node_named(file, name);
    if (table->filled > file->width ||
        (table->count < file->width && (node != NAME_ABSENT || table->filled > 1)))
        return BAD_ROW(
            table,
            "this row has %zu cell%s, but the header calls for %zu; put text that holds %s "
            "in double quotes, and write NA for a missing value",
            table->count, plural(table->count), file->width, delimiter_name(table->delimiter));
    file->strangers += node == NAME_ABSENT;
    if (node == NAME_ABSENT)
        return STATUS_OK;
    if (file->lines[node])
        return BAD_ROW(table, "'%s' has a row already, on line %zu", SHOWN(name),
                       file->lines[node]);
    file->lines[node] = table->row.line;
    for (size_t k = 0; k < covariates->count; k++) {
        table_value(table, sources[k], &(double){0});
        TRY(node_column_set(&covariates->columns[k], node, table_text(table, sources[k]),
                            table->error));
    }
    return STATUS_OK;
}

static void describe(struct node_table *covariates, struct covariate_file *file)
{
    struct text *text = &covariates->description;
    text_append(text, "node covariates: %s, a table", file->table.name.text);
    table_describe(&file->table, text);
    text_append(text, "  nodes from column %zu; covariates ",
                file->table.margin + file->name_column + 1);
    node_table_list(covariates, 0, text);
    text_append(text, "\n");
    if (file->strangers)
        text_append(text, "  skipped %zu row%s of nodes that are not in the network\n",
                    file->strangers, plural(file->strangers));
    comments_warn(&file->table, &covariates->warnings);
    size_t lacking = 0;
    while (lacking < file->nodes.count && file->lines[lacking])
        lacking++;
    if (file->strangers && lacking < file->nodes.count)
        text_warn(&covariates->warnings, NAMES_MAY_DIFFER, file->table.name.text,
                  SHOWN(file->nodes.items[lacking]));
    for (size_t k = 0; k < covariates->count; k++) {
        const struct node_column *column = &covariates->columns[k];
        names_warn_of_similar(column->distinct.items, column->word ? column->distinct.count : 0,
                              "categories", &covariates->warnings);
    }
}

static enum status read_table(struct node_table *covariates, struct covariate_file *file)
{
    struct table *table = &file->table;
    size_t sources[MAX_ATTRIBUTES + 1];
    TRY(find_header(file));
    if (file->width > MAX_ATTRIBUTES + 1)
        return BAD_TABLE(table,
                         "has more than %zu covariates, which is the limit; keep those that "
                         "the model needs",
                         MAX_ATTRIBUTES);
    TRY(find_names(file));
    TRY(add_columns(covariates, file, sources));
    for (table_rewind(table); table_next(table);)
        TRY(read_row(covariates, file, sources));
    TRY(table_finish(table));
    describe(covariates, file);
    return STATUS_OK;
}

static enum status read_file(struct node_table *covariates, const struct network *network,
                             struct config *config, struct error *error)
{
    const char *path = NULL;
    TRY(config_file(config, KEY, &path, error));
    struct covariate_file file = {.lines = calloc(network->nodes, sizeof(size_t))};
    enum status status = file.lines ? STATUS_OK : OUT_OF_MEMORY(error);
    for (size_t i = 0; status == STATUS_OK && i < network->nodes; i++)
        status = names_add_new(&file.nodes, network->names[i], error);
    if (status == STATUS_OK)
        status = table_open(&file.table, path, DELIMITER_UNKNOWN, error);
    if (status == STATUS_OK)
        status = read_table(covariates, &file);
    table_close(&file.table);
    names_free(&file.nodes);
    free(file.lines);
    return config_located(config, KEY, status, error);
}

static enum status add_attributes(struct node_table *covariates, const struct network *network,
                                  struct error *error)
{
    for (size_t k = 0; k < network->attributes.count; k++) {
        const struct node_column *attribute = &network->attributes.columns[k];
        if (node_table_find(covariates, attribute->name))
            continue;
        TRY(node_table_add(covariates, attribute->name, error));
        for (size_t i = 0; i < network->nodes; i++) {
            const char *text = attribute->texts[network->positions[i]];
            TRY(node_column_set(&covariates->columns[covariates->count - 1], i, text ? text : "",
                                error));
        }
    }
    return STATUS_OK;
}

enum status node_covariates_read(struct node_table *table, const struct network *network,
                                 struct config *config, struct error *error)
{
    *table = (struct node_table){.nodes = network->nodes};
    if (config_has(config, KEY)) {
        TRY(read_file(table, network, config, error));
        config_answer_contents(config, KEY, node_table_checksum(table, CHECKSUM_START));
    }
    return add_attributes(table, network, error);
}
