#include "input/network/edge_list/pairs.h"

#include "input/bounds.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* A node, a kind of interaction, and any number of partners. */
static enum status visit_sif_row(struct table *table, pair_visitor *visit, void *context)
{
    if (table->filled == 2)
        return BAD_ROW(table, "a line of SIF is one node, or a node, a kind of interaction and its "
                              "partners; for a plain list, set model.format to edges");
    if (table->filled == 1)
        return table_locate(table, visit(context, table_text(table, 0), NULL, 0));
    for (size_t j = 2; j < table->filled; j++)
        if (*table_text(table, j))
            TRY(table_locate(table, visit(context, table_text(table, 0), table_text(table, j), 1)));
    return STATUS_OK;
}

static enum status judge_row(struct network_reader *reader, const struct columns *columns,
                             int8_t *pair)
{
    struct table *table = &reader->table;
    *pair = 1;
    if (columns->score == NO_COLUMN)
        return STATUS_OK;
    double value;
    const char *text = table_text(table, columns->score);
    const size_t column = table->margin + columns->score + 1;
    if (columns->score >= table->count)
        return BAD_ROW(table, "column %zu has no score; write NA for an unobserved pair", column);
    if (table_value(table, columns->score, &value) == CELL_TEXT &&
        score_read(table, columns->score, &value) == CELL_TEXT)
        return BAD_ROW(table, "column %zu: expected a score, not '%s'", column, SHOWN(text));
    if (!reader_judge(reader, value, pair))
        return BAD_ROW(table,
                       "column %zu holds '%s', but a pair is 0 or 1; set model.threshold to the "
                       "least value that counts as an edge, or model.score to none if every row "
                       "is one; model.columns chooses the nodes' columns",
                       column, SHOWN(text));
    const bool is_loop =
        strcmp(table_text(table, columns->ends[0]), table_text(table, columns->ends[1])) == 0 &&
        columns->interaction == NO_COLUMN;
    if (*pair != 1 && !is_loop &&
        (columns->is_score_guessed || (!*text && isnan(reader->threshold))) &&
        !config_has(reader->config, "model.score"))
        return BAD_ROW(table,
                       "column %zu holds '%s'; set model.score to %zu if that column says which "
                       "pairs are edges, or to none if every row is one",
                       column, SHOWN(text), column);
    return STATUS_OK;
}

static enum status visit_joined_ends(struct table *table, const struct columns *columns,
                                     int8_t pair, pair_visitor *visit, void *context)
{
    char between[MAX_NAME_BYTES], first[MAX_NAME_BYTES + 2];
    snprintf(between, sizeof between, " (%s) ", table_text(table, columns->interaction));
    const char *both = table_text(table, columns->ends[0]), *cut = strstr(both, between);
    if (!cut)
        return BAD_ROW(table, "expected 'A%sB', not '%s'", SHOWN(between), SHOWN(both));
    snprintf(first, sizeof first, "%.*s", (int)(cut - both), both);
    return table_locate(table, visit(context, first, cut + strlen(between), pair));
}

static enum status check_name(struct table *table, size_t column)
{
    const char *name = table_text(table, column);
    if (!*name || strcmp(name, "-") == 0 || strcmp(name, "{}") == 0 || strncmp(name, "{'", 2) == 0)
        return BAD_ROW(table,
                       "column %zu has no name, but an edge needs two; nodes without edges go in "
                       "model.nodes",
                       table->margin + column + 1);
    if (strchr("#%", *name) && !table->cells[column].is_quoted && table->tag_line)
        return BAD_ROW(
            table,
            "'%s' is a node, but line %zu begins with # or %% and so is a comment; put the "
            "names in double quotes",
            SHOWN(name), table->tag_line);
    return STATUS_OK;
}

static enum status visit_row(struct network_reader *reader, const struct columns *columns,
                             pair_visitor *visit, void *context)
{
    struct table *table = &reader->table;
    const bool has_spaces = table->delimiter == DELIMITER_SPACES;
    TRY(check_name(table, columns->ends[0]));
    TRY(check_name(table, columns->ends[1]));
    /* A name that holds the delimiter would move the columns after it. */
    if (!columns->are_ends_given &&
        (table->filled > columns->width || (has_spaces && table->count < columns->width)))
        return BAD_ROW(table,
                       "this row has %zu cells, but the others have %zu; put names that hold %s in "
                       "double quotes, or set model.columns or model.format",
                       table->filled, columns->width, delimiter_name(table->delimiter));
    int8_t pair;
    TRY(judge_row(reader, columns, &pair));
    if (columns->interaction != NO_COLUMN)
        return visit_joined_ends(table, columns, pair, visit, context);
    return table_locate(table, visit(context, table_text(table, columns->ends[0]),
                                     table_text(table, columns->ends[1]), pair));
}

/* Files that were joined end to end repeat their header. */
static bool repeats_header(const struct table *table, const char *header, size_t length)
{
    const char *row = table->row.at;
    return header && strncmp(row, header, length) == 0 && (!row[length] || row[length] == '\n');
}

enum status pairs_visit(struct network_reader *reader, const struct columns *columns,
                        pair_visitor *visit, void *context)
{
    struct table *table = &reader->table;
    const char *header = columns ? columns->header.at : NULL;
    const size_t length = header ? strcspn(header, "\n") : 0;
    /* Numbers as headings may come again as an edge. */
    if (header && strspn(header, "0123456789,; \t") == length)
        header = NULL;
    for (table_rewind(table); table_next(table);)
        if (!repeats_header(table, header, length))
            TRY(columns ? visit_row(reader, columns, visit, context)
                        : visit_sif_row(table, visit, context));
    return table_finish(table);
}
