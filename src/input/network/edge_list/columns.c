/* What a column of an edge list holds. */
#include "input/network/edge_list/columns.h"

#include <stdio.h>
#include <string.h>

#define NUMERIC_SAMPLE ((size_t)200)

enum cell_kind score_read(struct table *table, size_t column, double *value)
{
    static const char label[] = "'weight': ";
    const char *text = table_text(table, column);
    const char *weight = *text == '{' ? strstr(text, label) : NULL;
    if (strcmp(text, "-") == 0)
        return cell_read("NA", value);
    if (*text != '{')
        return cell_read(text, value);
    struct excerpt number = excerpt_of(weight ? weight + strlen(label) : "1", 60);
    number.text[strcspn(number.text, ",}")] = '\0';
    return cell_read(number.text, value);
}

bool column_is_numeric(struct table *table, size_t column, size_t skip)
{
    size_t numbers = 0, words = 0;
    table_rewind(table);
    for (size_t i = 0; i < NUMERIC_SAMPLE && table_next(table); i++) {
        double value;
        const enum cell_kind kind = score_read(table, column, &value);
        numbers += i >= skip && !isnan(value);
        words += i >= skip && kind == CELL_TEXT;
    }
    return numbers > words;
}

const char *columns_heading(const struct columns *columns, struct table *table, size_t column)
{
    if (!columns->header.at || column < columns->shift || !table_visit(table, columns->header))
        return "";
    return table_text(table, column - columns->shift);
}

struct excerpt columns_label(const struct columns *columns, struct table *table, size_t column)
{
    struct excerpt label;
    const char *heading = columns_heading(columns, table, column);
    if (*heading)
        snprintf(label.text, sizeof label.text, "'%.250s'", SHOWN(heading));
    else
        snprintf(label.text, sizeof label.text, "%zu", table->margin + column + 1);
    table_rewind(table);
    return label;
}

static void add_names(struct names *names, struct table *table, size_t column)
{
    struct error unusable;
    table_rewind(table);
    for (size_t i = 0; i < SAMPLE_ROWS && table_next(table); i++)
        names_add(names, table_text(table, column), &(size_t){0}, &unusable);
}

size_t columns_count_names(struct table *table, size_t a, size_t b)
{
    struct names names = {0};
    add_names(&names, table, a);
    add_names(&names, table, b);
    const size_t count = names.count;
    names_free(&names);
    return count;
}

bool columns_share_names(struct table *table, size_t a, size_t b)
{
    struct names names = {0};
    bool is_shared = false;
    add_names(&names, table, a);
    table_rewind(table);
    for (size_t i = 0; i < SAMPLE_ROWS && !is_shared && table_next(table); i++)
        is_shared = names_find(&names, table_text(table, b)) != NAME_ABSENT;
    names_free(&names);
    return is_shared;
}
