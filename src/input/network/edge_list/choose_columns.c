/* Chooses the two ends and the score among the columns of an edge list. */
#include "input/network/edge_list/columns.h"
#include "input/network/edge_list/known_headings.h"
#include "input/text/number.h"

#include <math.h>
#include <string.h>

#define SEARCHED_COLUMNS ((size_t)64)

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
    columns_heading(columns, table, columns->shift);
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
    scalar_write(yaml, columns_heading(columns, table, *column));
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
    return is_index_heading(columns_heading(columns, table, 0)) &&
           (!*columns_heading(columns, table, 0) || column_is_numeric(table, 0, 0));
}

/* A column headed source may say where a row came from. Returns one that is likelier to hold the
 * targets' partners, or NO_COLUMN. */
static size_t find_rival(const struct columns *columns, struct table *table)
{
    const size_t source = columns->ends[0], target = columns->ends[1];
    if (strcasecmp(columns_heading(columns, table, source), "source") != 0 ||
        column_is_numeric(table, source, 0) || columns_share_names(table, source, target))
        return NO_COLUMN;
    const bool are_numbers = column_is_numeric(table, target, 0);
    for (size_t j = count_index_columns(columns, table); j < columns->width && j < SEARCHED_COLUMNS;
         j++) {
        const char *heading = columns_heading(columns, table, j);
        if (strcasestr(heading, "source") || strcasestr(heading, "target") ||
            heading_is_score(heading) || column_is_numeric(table, j, 0) != are_numbers)
            continue;
        if (columns_share_names(table, j, target) ||
            (j + 1 == target &&
             (source > target ||
              columns_count_names(table, j, j) > columns_count_names(table, source, source))))
            return j;
    }
    return NO_COLUMN;
}

/* Headings such as from and to may stand above dates, after the nodes. Two columns that only give
 * the same nodes other names have as many of them. */
static void doubt_later_ends(const struct columns *columns, struct network_reader *reader)
{
    struct table *table = &reader->table;
    const size_t a = count_index_columns(columns, table), *ends = columns->ends;
    if (ends[0] < a + 2 || ends[1] < a + 2 ||
        heading_is_biogrid_end(columns_heading(columns, table, ends[0])) ||
        !columns_share_names(table, a, a + 1) ||
        columns_count_names(table, a, a + 1) == columns_count_names(table, ends[0], ends[1]))
        return;
    const struct excerpt first = columns_label(columns, table, a),
                         second = columns_label(columns, table, a + 1);
    text_warn(&reader->warnings,
              "%s: the columns %s and %s could hold the nodes too; %s.columns chooses",
              table->name.text, first.text, second.text, reader->section);
}

static enum status check_known_ends(const struct columns *columns, struct network_reader *reader)
{
    struct table *table = &reader->table;
    const size_t rival = find_rival(columns, table), *ends = columns->ends;
    if (rival == NO_COLUMN) {
        doubt_later_ends(columns, reader);
        return STATUS_OK;
    }
    const struct excerpt source = columns_label(columns, table, ends[0]),
                         target = columns_label(columns, table, ends[1]),
                         other = columns_label(columns, table, rival);
    return BAD_TABLE(table,
                     "column %s has no name in common with column %s, so it may say where a row "
                     "came from; set %s.columns to [%s, %s], or to [%s, %s] if it does hold nodes",
                     source.text, target.text, table->section, other.text, target.text, source.text,
                     target.text);
}

static enum status guess_ends(struct columns *columns, struct network_reader *reader)
{
    struct table *table = &reader->table;
    size_t *ends = columns->ends;
    if (columns->header.at && table_visit(table, columns->header)) {
        if (headings_find_ends(table, ends)) {
            ends[0] += columns->shift;
            ends[1] += columns->shift;
            return check_known_ends(columns, reader);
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
    if (columns->width <= c || columns->is_ncol)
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
    const bool ab = columns_share_names(table, a, b), ac = columns_share_names(table, a, c);
    const bool bc = columns_share_names(table, b, c);
    ends[0] = bc ? b : a;
    ends[1] = ab ? b : c;
    if (ab + ac + bc == 1)
        return STATUS_OK;
    if (ab + ac + bc == 0 && table->delimiter == DELIMITER_SPACES && !columns->header.at)
        return BAD_TABLE(
            table,
            "has %zu columns, and no two of the first three share a name; " SPACES_ADVICE
            "; if not, set %s.columns",
            columns->width, table->section);
    return BAD_TABLE(table,
                     "has %zu columns, and it is not clear which two hold the nodes; set "
                     "%s.columns to their headings or numbers",
                     columns->width, table->section);
}

static enum status guess_score(struct columns *columns, struct network_reader *reader)
{
    struct table *table = &reader->table;
    const bool wants_values = tie_rule_takes_weights(&reader->ties);
    if (columns->is_ncol && columns->width == 3 && !columns->are_ends_given) {
        columns->score = 2;
        return STATUS_OK;
    }
    /* Every row of BioGRID is a curated interaction, and few have a score. */
    if (!wants_values && heading_is_biogrid_end(columns_heading(columns, table, columns->ends[0])))
        return STATUS_OK;
    size_t counts[2] = {0, 0}, firsts[2] = {0, 0}; /* of other numbers, and of named scores */
    const size_t first = count_index_columns(columns, table) || numbers_the_rows(table);
    for (size_t j = first; j < columns->width && j < SEARCHED_COLUMNS; j++) {
        const char *heading = columns_heading(columns, table, j);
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
        status = guess_ends(columns, reader);
    if (status == STATUS_OK && !columns->are_ends_given)
        status = spaces_check_ends(&reader->table, columns);
    if (status == STATUS_OK)
        status = read_score(columns, reader, &yaml);
    if (status == STATUS_OK)
        status = config_answer(reader->config, KEY_OF(reader, "score"), &yaml, reader->error);
    if (columns->score != NO_COLUMN)
        reader->score = excerpt_of(columns_heading(columns, &reader->table, columns->score), 60);
    text_free(&yaml);
    table_rewind(&reader->table);
    return status == STATUS_OK ? reader->table.status : status;
}
