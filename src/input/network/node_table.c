#include "input/network/node_table.h"

#include "base/memory.h"
#include "input/bounds.h"
#include "input/table/cell.h"
#include "input/text/words.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LISTED_COLUMNS ((size_t)12)

const struct node_column *node_table_find(const struct node_table *table, const char *name)
{
    for (size_t k = 0; k < table->count; k++)
        if (strcmp(table->columns[k].name, name) == 0)
            return &table->columns[k];
    return NULL;
}

enum status node_table_add(struct node_table *table, const char *name, struct error *error)
{
    struct node_column *columns = reallocarray(table->columns, table->count + 1, sizeof *columns);
    if (!columns)
        return OUT_OF_MEMORY(error);
    table->columns = columns;
    struct node_column *column = &columns[table->count++];
    *column = (struct node_column){.name = strdup(name),
                                   .texts = memory_allocate(table->nodes, sizeof(char *)),
                                   .numbers = doubles_allocate(table->nodes)};
    if (!column->name || !column->texts || !column->numbers)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < table->nodes; i++)
        column->numbers[i] = NAN;
    return STATUS_OK;
}

enum status node_column_set(struct node_column *column, size_t node, const char *text,
                            struct error *error)
{
    const enum cell_kind kind = cell_read(text, &column->numbers[node]);
    /* "none" is as often a category, and a numeric column with it is refused as words. */
    if (kind == CELL_EMPTY || (kind == CELL_MISSING && strcasecmp(text, "none") != 0))
        return STATUS_OK;
    char kept[MAX_NAME_BYTES + 1];
    size_t index;
    snprintf(kept, sizeof kept, "%.*s", (int)fitting_length(text, MAX_NAME_BYTES), text);
    TRY(names_add(&column->distinct, kept, &index, error));
    column->texts[node] = column->distinct.items[index];
    if (isnan(column->numbers[node]) && !column->word)
        column->word = column->texts[node];
    return STATUS_OK;
}

void node_table_list(const struct node_table *table, size_t first, struct text *text)
{
    for (size_t k = first; k < table->count && k < first + LISTED_COLUMNS; k++)
        text_append(text, "%s'%s'%s", k > first ? ", " : "", SHOWN(table->columns[k].name),
                    table->columns[k].word ? " (words)" : "");
    if (table->count > first + LISTED_COLUMNS)
        text_append(text, " and %zu more", table->count - first - LISTED_COLUMNS);
}

uint64_t node_table_checksum(const struct node_table *table, uint64_t checksum)
{
    for (size_t k = 0; k < table->count; k++) {
        const struct node_column *column = &table->columns[k];
        checksum = checksum_add(checksum, column->name, strlen(column->name) + 1);
        for (size_t i = 0; i < table->nodes; i++) {
            const char *text = column->texts[i] ? column->texts[i] : "";
            checksum = checksum_add(checksum, text, strlen(text) + 1);
        }
    }
    return checksum;
}

void node_table_free(struct node_table *table)
{
    for (size_t k = 0; k < table->count; k++) {
        free(table->columns[k].name);
        free(table->columns[k].texts);
        free(table->columns[k].numbers);
        names_free(&table->columns[k].distinct);
    }
    free(table->columns);
    text_free(&table->description);
    text_free(&table->warnings);
    *table = (struct node_table){0};
}
