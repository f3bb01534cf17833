/* The forms with a node and all its partners on one line. */
#include "input/network/edge_list/edge_list.h"
#include "input/network/pair_list.h"

static enum status visit_sif(void *self, struct pair_list *list)
{
    struct table *table = self;
    for (table_rewind(table); table_next(table);) {
        const char *node = table_text(table, 0);
        if (table->filled == 2)
            return BAD_ROW(table, "a line of SIF is one node, or a node, a kind of interaction and "
                                  "its partners");
        if (table->filled == 1)
            TRY(table_locate(table, pair_list_take(list, (struct listed_pair){.ends = {node}})));
        for (size_t j = 2; j < table->filled; j++) {
            const struct listed_pair pair = {.ends = {node, table_text(table, j)}, .tie = 1};
            if (*pair.ends[1])
                TRY(table_locate(table, pair_list_take(list, pair)));
        }
    }
    return table->status;
}

enum status sif_read(struct network_reader *reader)
{
    text_append(&reader->form, "SIF");
    return pair_list_read(reader,
                          &(struct pair_source){.visit = visit_sif, .self = &reader->table});
}
