/* Chooses the two ends and the score among the columns of an edge list. */
#include "input/network/edge_list/columns.h"
#include "input/network/edge_list/known_headings.h"
#include "input/text/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define SEARCHED_COLUMNS ((size_t)64)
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

static const char *heading_of(const struct columns *columns, struct table *table, size_t column)
{
    if (!columns->header.at || column < columns->shift || !table_visit(table, columns->header))
        return "";
    return table_text(table, column - columns->shift);
}

struct excerpt columns_label(const struct columns *columns, struct table *table, size_t column)
{
    struct excerpt label;
    const char *heading = heading_of(columns, table, column);
    if (*heading)
        snprintf(label.text, sizeof label.text, "'%.250s'", SHOWN(heading));
    else
        snprintf(label.text, sizeof label.text, "%zu", table->margin + column + 1);
    table_rewind(table);
    return label;
}

/* A number counts from 1, as in a spreadsheet. Anything else is a heading. */
static enum status resolve(const struct columns *columns, struct network_reader *reader,
                           const char *key, const struct node *given, size_t *column,
                           struct text *yaml)
{
    struct table *table = &reader->table;
    if (node_count(given, column)) {
        text_append(yaml, "%zu", *column);
        *column -= table->margin + 1;
        if (*column < columns->width)
            return STATUS_OK;
        return BAD_KEY(reader->config, key, reader->error, "the columns of %s are %zu to %zu",
                       table->name.text, table->margin + 1, table->margin + columns->width);
    }
    size_t least = SIZE_MAX;
    heading_of(columns, table, columns->shift);
    for (size_t j = 0; columns->header.at && j < table->filled && *given->text; j++) {
        const char *heading = table_text(table, j);
        const size_t distance = strcmp(heading, given->text) == 0       ? 0
                                : strcasecmp(heading, given->text) == 0 ? 1
                                : j < SEARCHED_COLUMNS ? 2 + word_distance(heading, given->text)
                                                       : SIZE_MAX;
        *column = distance < least ? j + columns->shift : *column;
        least = distance < least ? distance : least;
    }
    if (least == SIZE_MAX)
        return BAD_KEY(reader->config, key, reader->error,
                       "%s has no header with '%s'; give the column's number, from 1",
                       table->name.text, SHOWN(given->text));
    if (least > 1)
        return BAD_KEY(reader->config, key, reader->error,
                       "%s has no column '%s'; the nearest is %s", table->name.text,
                       SHOWN(given->text), columns_label(columns, table, *column).text);
    scalar_write(yaml, heading_of(columns, table, *column));
    return STATUS_OK;
}

static enum status read_ends(struct columns *columns, struct network_reader *reader,
                             struct text *yaml)
{
    const struct node *given = config_take(reader->config, KEY_OF(reader, "columns"));
    if (!given)
        return STATUS_OK;
    if (given->kind != NODE_LIST || given->count != 2)
        return EXPECTED(reader->config, KEY_OF(reader, "columns"),
                        "two columns, such as [from, to] or [1, 3]", reader->error);
    for (size_t k = 0; k < 2; k++) {
        text_append(yaml, k ? ", " : "[");
        TRY(resolve(columns, reader, KEY_OF(reader, "columns"), given->items[k], &columns->ends[k],
                    yaml));
    }
    text_append(yaml, "]");
    columns->are_ends_given = true;
    if (columns->ends[0] == columns->ends[1])
        return BAD_KEY(reader->config, KEY_OF(reader, "columns"), reader->error,
                       "names one column twice");
    return STATUS_OK;
}

/* The two ends of an edge list draw on the same names; a column of kinds or notes does not. */
static bool share_names(struct table *table, size_t a, size_t b)
{
    struct names names = {0};
    struct error unusable;
    size_t index;
    bool is_shared = false;
    table_rewind(table);
    for (size_t i = 0; i < SAMPLE_ROWS && table_next(table); i++)
        names_add(&names, table_text(table, a), &index, &unusable);
    table_rewind(table);
    for (size_t i = 0; i < SAMPLE_ROWS && !is_shared && table_next(table); i++)
        is_shared = names_find(&names, table_text(table, b)) != NAME_ABSENT;
    names_free(&names);
    return is_shared;
}

/* Whether the first column goes 0, 1, 2... or 1, 2, 3... for too long to be chance. */
static bool numbers_the_rows(struct table *table)
{
    size_t rows = 0, first = 0, number;
    for (table_rewind(table); rows < SAMPLE_ROWS && table_next(table); rows++) {
        if (!count_parse(table_text(table, 0), &number))
            return false;
        first = rows ? first : number;
        if (first > 1 || number != first + rows)
            return false;
    }
    return rows >= FEWEST_TELLING_ROWS;
}

static size_t count_index_columns(const struct columns *columns, struct table *table)
{
    if (columns->width <= 2)
        return 0;
    if (!columns->header.at)
        return numbers_the_rows(table) && !column_is_numeric(table, 1, 0);
    return is_index_heading(heading_of(columns, table, 0)) &&
           (!*heading_of(columns, table, 0) || column_is_numeric(table, 0, 0));
}

static enum status guess_ends(struct columns *columns, struct table *table)
{
    size_t *ends = columns->ends;
    if (columns->header.at && table_visit(table, columns->header)) {
        if (headings_find_ends(table, ends)) {
            ends[0] += columns->shift;
            ends[1] += columns->shift;
            return STATUS_OK;
        }
        if (headings_find_cytoscape(table, &ends[0], &columns->interaction)) {
            ends[1] = ends[0];
            return STATUS_OK;
        }
        columns->interaction = NO_COLUMN;
    }
    const size_t a = count_index_columns(columns, table), b = a + 1, c = a + 2;
    ends[0] = a;
    ends[1] = b;
    if (columns->width <= c)
        return STATUS_OK;
    if (a == 0 && numbers_the_rows(table) && column_is_numeric(table, b, 0) &&
        column_is_numeric(table, c, 0))
        return BAD_TABLE(table,
                         "the first column could hold nodes or number the rows; set "
                         "%s.columns to [1, 2] or [2, 3]",
                         table->section);
    const bool is_numeric = column_is_numeric(table, a, 0);
    if (is_numeric == column_is_numeric(table, b, 0) &&
        (is_numeric || column_is_numeric(table, c, 0)))
        return STATUS_OK;
    const bool ab = share_names(table, a, b), ac = share_names(table, a, c);
    const bool bc = share_names(table, b, c);
    ends[0] = bc ? b : a;
    ends[1] = ab ? b : c;
    if (ab + ac + bc == 1)
        return STATUS_OK;
    return BAD_TABLE(table,
                     "has %zu columns, and it is not clear which two hold the nodes; set "
                     "%s.columns to their headings or numbers",
                     columns->width, table->section);
}

static enum status guess_score(struct columns *columns, struct network_reader *reader)
{
    struct table *table = &reader->table;
    const bool wants_values = tie_rule_key(&reader->ties) || reader->ties.kind != TIES_BINARY;
    /* Every row of BioGRID is a curated interaction, and few have a score. */
    if (!wants_values && heading_is_biogrid_end(heading_of(columns, table, columns->ends[0])))
        return STATUS_OK;
    size_t counts[2] = {0, 0}, firsts[2] = {0, 0}; /* of other numbers, and of named scores */
    const size_t first = count_index_columns(columns, table) || numbers_the_rows(table);
    for (size_t j = first; j < columns->width && j < SEARCHED_COLUMNS; j++) {
        const char *heading = heading_of(columns, table, j);
        const bool is_named = heading_is_score(heading);
        const bool is_other = heading_is_identifier(heading) || strcmp(heading, "selected") == 0;
        if (j != columns->ends[0] && j != columns->ends[1] && !is_other &&
            (column_is_numeric(table, j, 0) || (is_named && wants_values)) &&
            counts[is_named]++ == 0)
            firsts[is_named] = j;
    }
    const bool is_named = counts[1] > 0;
    if (counts[is_named] > 1)
        return BAD_TABLE(table,
                         "column %s and %zu more hold numbers that may be weights; set %s.score "
                         "to the one that decides an edge, or to none if every row is an edge",
                         columns_label(columns, table, firsts[is_named]).text, counts[is_named] - 1,
                         reader->section);
    columns->score = counts[is_named] ? firsts[is_named] : NO_COLUMN;
    columns->is_score_guessed = !is_named && columns->header.at && !wants_values;
    return STATUS_OK;
}

static enum status read_score(struct columns *columns, struct network_reader *reader,
                              struct text *yaml)
{
    static const char *const words[] = {"auto", "none", NULL};
    const struct node *given = config_take(reader->config, KEY_OF(reader, "score"));
    const int word = given ? word_index(given->text, words) : 0;
    if (word >= 0) {
        text_append(yaml, "%s", words[word]);
        return word == 0 ? guess_score(columns, reader) : STATUS_OK;
    }
    TRY(reader_key(
        reader, resolve(columns, reader, KEY_OF(reader, "score"), given, &columns->score, yaml)));
    if (columns->score == columns->ends[0] || columns->score == columns->ends[1])
        return reader_key(reader,
                          BAD_KEY(reader->config, KEY_OF(reader, "score"), reader->error,
                                  "that column holds the nodes; see %s.columns", reader->section));
    return STATUS_OK;
}

enum status columns_choose(struct columns *columns, struct network_reader *reader)
{
    struct text yaml = {0};
    enum status status = reader_key(reader, read_ends(columns, reader, &yaml));
    if (status == STATUS_OK)
        status = config_answer(reader->config, KEY_OF(reader, "columns"), &yaml, reader->error);
    if (status == STATUS_OK && !columns->are_ends_given)
        status = guess_ends(columns, &reader->table);
    if (status == STATUS_OK)
        status = read_score(columns, reader, &yaml);
    if (status == STATUS_OK)
        status = config_answer(reader->config, KEY_OF(reader, "score"), &yaml, reader->error);
    if (columns->score != NO_COLUMN)
        reader->score = excerpt_of(heading_of(columns, &reader->table, columns->score), 60);
    text_free(&yaml);
    table_rewind(&reader->table);
    return status == STATUS_OK ? reader->table.status : status;
}
