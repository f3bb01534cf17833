/* A table with a pair in each row. */
#include "input/network/edge_list/edge_list.h"

#include "input/network/edge_list/columns.h"
#include "input/network/pair_list.h"

#include <stdio.h>
#include <string.h>

struct edge_list {
    struct network_reader *reader;
    struct columns columns;
    bool marks_names; /* all are quoted or numbers, so a bare NA is none */
    size_t unweighted;
    size_t missing[2], first_missing[2]; /* names that are read as none, and as a node; a line */
};

static enum status read_tie(struct edge_list *edges, double *tie)
{
    struct network_reader *reader = edges->reader;
    const struct columns *columns = &edges->columns;
    struct table *table = &reader->table;
    *tie = 1;
    if (columns->score == NO_COLUMN)
        return STATUS_OK;
    double value;
    const char *text = table_text(table, columns->score);
    const size_t column = table->margin + columns->score + 1;
    if (columns->is_ncol && !*text) {
        edges->unweighted++;
        return reader_weigh(reader, "1", tie);
    }
    if (columns->score >= table->count)
        return BAD_ROW(table, "column %zu has no score; write NA for an unobserved pair", column);
    if (table_value(table, columns->score, &value) == CELL_TEXT &&
        score_read(table, columns->score, &value) == CELL_TEXT)
        return BAD_ROW(table, "column %zu: expected a score, not '%s'", column, SHOWN(text));
    if (!tie_rule_apply(&reader->ties, value, tie))
        return BAD_ROW(table,
                       "column %zu holds '%s', but a pair is 0 or 1; %s; or set model.score to "
                       "none if every row is an edge",
                       column, SHOWN(text), tie_rule_advice(reader->score.text));
    const bool is_loop =
        strcmp(table_text(table, columns->ends[0]), table_text(table, columns->ends[1])) == 0 &&
        columns->interaction == NO_COLUMN;
    const bool is_doubtful =
        columns->is_score_guessed || !*text || (!columns->header.at && cell_is_truth(text));
    if (*tie != 1 && !is_loop && is_doubtful && !tie_rule_takes_weights(&reader->ties) &&
        !config_has(reader->config, "model.score"))
        return BAD_ROW(table,
                       "column %zu holds '%s'; set model.score to %zu if that column says which "
                       "pairs are edges, or to none if every row is one",
                       column, SHOWN(text), column);
    return STATUS_OK;
}

static enum status visit_joined_ends(struct table *table, const struct columns *columns, double tie,
                                     struct pair_list *list)
{
    char between[MAX_NAME_BYTES], first[MAX_NAME_BYTES + 2];
    snprintf(between, sizeof between, " (%s) ", table_text(table, columns->interaction));
    const char *both = table_text(table, columns->ends[0]), *cut = strstr(both, between);
    if (!cut)
        return BAD_ROW(table, "expected 'A%sB', not '%s'", SHOWN(between), SHOWN(both));
    snprintf(first, sizeof first, "%.*s", (int)(cut - both), both);
    const struct listed_pair pair = {.ends = {first, cut + strlen(between)}, .tie = tie};
    return table_locate(table, pair_list_take(list, pair));
}

static enum status check_name(struct table *table, size_t column)
{
    const char *name = table_text(table, column);
    if (!*name || strcmp(name, "{}") == 0 || strncmp(name, "{'", 2) == 0)
        return BAD_ROW(table,
                       "column %zu has no name, but an edge needs two; nodes without edges go in "
                       "model.nodes",
                       table->margin + column + 1);
    if (strchr("#%", *name) && !table->cells[column].is_quoted && table->tag_line)
        return BAD_ROW(
            table,
            "'%s' is a node, but line %zu begins with # or %% and so is a comment; put the "
            "names in double quotes, or set %s.comments to false",
            SHOWN(name), table->tag_line, table->section);
    return STATUS_OK;
}

static bool is_bare_missing(const struct table *table, size_t column)
{
    return column < table->count && !table->cells[column].is_quoted &&
           cell_is_missing(table_text(table, column));
}

/* R quotes every name, and leaves NA bare. */
static bool marks_names(struct table *table, const struct columns *columns)
{
    table_rewind(table);
    for (size_t i = 0; i < SAMPLE_ROWS && table_next(table); i++)
        for (size_t k = 0; k < 2; k++)
            if (cell_kind(table_text(table, columns->ends[k])) == CELL_TEXT &&
                !table->cells[columns->ends[k]].is_quoted)
                return false;
    return true;
}

static enum status visit_row(struct edge_list *edges, struct pair_list *list)
{
    const struct columns *columns = &edges->columns;
    struct table *table = &edges->reader->table;
    const bool must_be_full = table->delimiter == DELIMITER_SPACES && !columns->is_ncol;
    TRY(check_name(table, columns->ends[0]));
    TRY(check_name(table, columns->ends[1]));
    /* A name that holds the delimiter would move the columns after it. */
    if (!columns->are_ends_given &&
        (table->filled > columns->width || (must_be_full && table->count < columns->width) ||
         (columns->is_ncol && cell_kind(table_text(table, 2)) == CELL_TEXT &&
          *table_text(table, 2) != '{')))
        return BAD_ROW(table,
                       "this row has %zu cells, but the others have %zu; put names that hold %s in "
                       "double quotes",
                       table->filled, columns->width - (columns->is_ncol && table->filled == 3),
                       delimiter_name(table->delimiter));
    struct listed_pair pair = {
        .ends = {table_text(table, columns->ends[0]), table_text(table, columns->ends[1])}};
    for (size_t k = 0; k < 2; k++) {
        const bool is_dash = strcmp(pair.ends[k], "-") == 0 && columns->interaction == NO_COLUMN;
        if (!is_dash && !is_bare_missing(table, columns->ends[k]))
            continue;
        const bool is_node = !is_dash && !edges->marks_names;
        if (edges->missing[is_node]++ == 0)
            edges->first_missing[is_node] = table->row.line;
        pair.ends[k] = is_node ? pair.ends[k] : NULL;
    }
    if (pair.ends[0] && pair.ends[1])
        TRY(read_tie(edges, &pair.tie));
    if (columns->interaction != NO_COLUMN)
        return visit_joined_ends(table, columns, pair.tie, list);
    return table_locate(table, pair_list_take(list, pair));
}

/* Files that were joined end to end repeat their header. */
static bool repeats_header(const struct table *table, const char *header, size_t length)
{
    const char *row = table->row.at;
    return header && strncmp(row, header, length) == 0 && (!row[length] || row[length] == '\n');
}

static enum status visit_rows(void *self, struct pair_list *list)
{
    struct edge_list *edges = self;
    struct table *table = &edges->reader->table;
    const char *header = edges->columns.header.at;
    const size_t length = header ? strcspn(header, "\n") : 0;
    /* Numbers as headings may come again as an edge. */
    if (header && strspn(header, "0123456789,; \t") == length)
        header = NULL;
    edges->unweighted = edges->missing[0] = edges->missing[1] = 0;
    for (table_rewind(table); table_next(table);)
        if (!repeats_header(table, header, length))
            TRY(visit_row(edges, list));
    return table_finish(table);
}

static void describe(struct network_reader *reader, const struct columns *columns)
{
    struct table *table = &reader->table;
    struct text *notes = &reader->notes;
    text_append(&reader->form, "an edge list %s a header", columns->header.at ? "with" : "without");
    if (!columns->header.at && columns->width <= 2)
        return;
    text_append(notes, "  nodes from column %s",
                columns_label(columns, table, columns->ends[0]).text);
    if (columns->ends[1] != columns->ends[0])
        text_append(notes, " and column %s", columns_label(columns, table, columns->ends[1]).text);
    if (columns->score != NO_COLUMN)
        text_append(notes, ", scores from column %s",
                    columns_label(columns, table, columns->score).text);
    text_append(notes, "\n");
}

static void warn(const struct edge_list *edges)
{
    struct network_reader *reader = edges->reader;
    reader_note_unweighted(reader, edges->unweighted);
    static const char *const readings[] = {
        "it is read as no node, so such a row gives no edge",
        "it is read as a node; if it means no partner, remove those rows, and if it is a name, put "
        "it in double quotes"};
    for (size_t k = 0; k < 2; k++)
        if (edges->missing[k])
            text_warn(&reader->warnings,
                      "%s:%zu: a bare NA%s or the like stands for a name, %zu time%s in all; %s",
                      reader->table.name.text, edges->first_missing[k], k ? "" : ", a dash",
                      edges->missing[k], plural(edges->missing[k]), readings[k]);
}

enum status edge_list_read(struct network_reader *reader, bool is_ncol)
{
    struct edge_list edges = {
        .reader = reader,
        .columns = {.score = NO_COLUMN, .interaction = NO_COLUMN, .is_ncol = is_ncol}};
    TRY(spaces_check_attributes(&reader->table));
    TRY(columns_find_header(&edges.columns, reader));
    TRY(columns_choose(&edges.columns, reader));
    edges.marks_names = marks_names(&reader->table, &edges.columns);
    describe(reader, &edges.columns);
    const struct pair_source source = {
        .visit = visit_rows, .self = &edges, .has_scores = edges.columns.score != NO_COLUMN};
    TRY(pair_list_read(reader, &source));
    warn(&edges);
    return STATUS_OK;
}
