/* The forms with a node and all its partners on one line. */
#include "input/network/edge_list/edge_list.h"
#include "input/network/pair_list.h"

#include <string.h>

static enum status take_partners(struct table *table, struct pair_list *list, const char *node,
                                 size_t first)
{
    TRY(pair_list_take(list, (struct listed_pair){.ends = {node}}));
    for (size_t j = first; j < table->filled; j++) {
        const struct listed_pair pair = {.ends = {node, table_text(table, j)}, .tie = 1};
        if (*pair.ends[1])
            TRY(pair_list_take(list, pair));
    }
    return STATUS_OK;
}

static enum status visit_sif(void *self, struct pair_list *list)
{
    struct table *table = self;
    for (table_rewind(table); table_next(table);) {
        if (table->filled == 2)
            return BAD_ROW(table, "a line of SIF is one node, or a node, a kind of interaction and "
                                  "its partners");
        TRY(table_locate(table, take_partners(table, list, table_text(table, 0), 2)));
    }
    return table->status;
}

void adjacency_list_find_heads(struct table *table)
{
    const char *mark = NULL;
    bool has_colon = false;
    table_rewind(table);
    for (size_t i = 0; i < SAMPLE_ROWS && table_next(table); i++) {
        const char *end = head_end(table->row.at),
                   *rest = end ? end + 1 + strspn(end + 1, " \t") : "";
        const size_t length = strcspn(rest, "\n");
        if (memchr(rest, '\t', length) || (!end && table->filled > 1) || table->cells->is_quoted)
            return;
        has_colon |= end && *end == ':';
        if (!mark && strcspn(rest, ",;|\n") < length)
            mark = rest + strcspn(rest, ",;|");
    }
    table->has_heads = mark || has_colon;
    if (table->has_heads)
        table->delimiter = mark ? *mark : DELIMITER_SPACES;
}

static enum status visit_adjacency_list(void *self, struct pair_list *list)
{
    struct table *table = self;
    for (table_rewind(table); table_next(table);) {
        const char *second = table_text(table, 1);
        if (*table_text(table, table->filled - 1) == '{' || *second == '[' || *second == '{' ||
            strcmp(second, "->") == 0)
            return BAD_ROW(table, "a line of an adjacency list holds names alone, without "
                                  "brackets, arrows or attributes");
        TRY(table_locate(table, take_partners(table, list, table_text(table, 0), 1)));
    }
    return table->status;
}

enum status adjacency_list_read(struct network_reader *reader)
{
    static const char *const lists[] = {"neighbours", "neighbors", "partners",
                                        "targets",    "friends",   NULL};
    struct table *table = &reader->table;
    table_seek(table, 0);
    const bool is_headed = table->filled == 2 && word_index(table_text(table, 1), lists) >= 0;
    if (reader->header == HEADER_PRESENT || (reader->header == HEADER_AUTO && is_headed))
        table_skip_titles(table, 1);
    adjacency_list_find_heads(table);
    text_append(&reader->form, "an adjacency list");
    return pair_list_read(reader,
                          &(struct pair_source){.visit = visit_adjacency_list, .self = table});
}

enum status sif_read(struct network_reader *reader)
{
    text_append(&reader->form, "SIF");
    return pair_list_read(reader,
                          &(struct pair_source){.visit = visit_sif, .self = &reader->table});
}
