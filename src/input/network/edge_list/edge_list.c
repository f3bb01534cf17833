/* From the rows of an edge list to a network: one pass for the nodes and one for the pairs, so that
 * no list of edges is ever held. */
#include "input/network/edge_list/pairs.h"

#include "base/memory.h"
#include "input/bounds.h"
#include "input/network/components.h"
#include "input/text/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PAIR_UNLISTED (-2)

struct edge_list {
    struct network_reader *reader;
    const struct columns *columns;
    struct names spellings; /* as in the file */
    size_t *node_of;        /* of each spelling; NAME_ABSENT if it is dropped */
    struct components components;
    size_t repeats, conflicts, non_edges;
};

static enum status collect_names(void *context, const char *a, const char *b, int8_t pair)
{
    (void)pair;
    struct edge_list *list = context;
    struct network_reader *reader = list->reader;
    size_t index;
    TRY(names_add(&list->spellings, a, &index, reader->error));
    if (b)
        TRY(names_add(&list->spellings, b, &index, reader->error));
    /* Where all are numbers, each may have two spellings. */
    if (!reader->keeps_largest && list->spellings.count > MAX_NODES &&
        (list->spellings.count > 2 * MAX_NODES || cell_kind(a) == CELL_TEXT))
        return BAD_INPUT(reader->error, TOO_MANY_NODES, MAX_NODES);
    if (list->spellings.count > MAX_NAMES)
        return BAD_INPUT(reader->error,
                         "more than %zu names, which is the limit; take a part of the network",
                         MAX_NAMES);
    return STATUS_OK;
}

struct ranked {
    double value;
    size_t index;
};

static int compare_ranked(const void *left, const void *right)
{
    const struct ranked *a = left, *b = right;
    if (a->value != b->value)
        return a->value < b->value ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

/* numpy and pandas write the node 7 as 7.0 or 7.000e+00. */
static enum status add_in_order(struct edge_list *list, const struct ranked *order, bool are_whole)
{
    struct network_reader *reader = list->reader;
    for (size_t i = 0; i < list->spellings.count; i++) {
        const char *name = list->spellings.items[order[i].index];
        char whole[24];
        if (are_whole && strpbrk(name, ".,")) {
            snprintf(whole, sizeof whole, "%.0f", order[i].value);
            name = whole;
        }
        TRY(names_add(&reader->names, name, &list->node_of[order[i].index], reader->error));
    }
    const double first = order[0].value, last = order[list->spellings.count - 1].value;
    if (are_whole && last - first + 1 > reader->names.count &&
        !config_has(reader->config, "model.nodes"))
        text_append(&reader->notes,
                    "  the numbers from %.0f to %.0f have gaps, which are not nodes unless "
                    "model.nodes lists them\n",
                    first, last);
    return STATUS_OK;
}

static enum status order_nodes(struct edge_list *list)
{
    const size_t count = list->spellings.count;
    struct ranked *order = memory_allocate(count, sizeof *order);
    list->node_of = memory_allocate(count, sizeof *list->node_of);
    if (!order || !list->node_of) {
        free(order);
        return OUT_OF_MEMORY(list->reader->error);
    }
    size_t words = 0;
    const char *word = "";
    bool are_whole = true, has_plain = false, has_dotted = false;
    for (size_t i = 0; i < count; i++) {
        const char *name = list->spellings.items[i];
        order[i].index = i;
        if (!number_parse(name, '.', &order[i].value) &&
            !number_parse(name, ',', &order[i].value) && words++ == 0)
            word = name;
        are_whole &= order[i].value == floor(order[i].value) && fabs(order[i].value) < 0x1p53 &&
                     !cell_may_be_thousands(name, ',');
        has_plain |= !strchr(name, '.');
        has_dotted |= cell_may_be_thousands(name, '.');
    }
    are_whole &= !(has_plain && has_dotted); /* beside 999, 1.000 is no other spelling of 1 */
    if (words == 0)
        qsort(order, count, sizeof *order, compare_ranked);
    else if (2 * words < count)
        text_warn(&list->reader->warnings, "most nodes are numbers, but '%s' is a node too",
                  SHOWN(word));
    const enum status status = add_in_order(list, order, words == 0 && are_whole);
    free(order);
    return status;
}

/* Makes `names` the nodes, in place of those so far, and takes them over. */
static void renumber(struct edge_list *list, struct names *names)
{
    struct names *old = &list->reader->names;
    for (size_t i = 0; i < list->spellings.count; i++)
        list->node_of[i] = names_find(names, old->items[list->node_of[i]]);
    names_free(old);
    *old = *names;
    *names = (struct names){0};
}

static size_t node_named(const struct edge_list *list, const char *name)
{
    return list->node_of[names_find(&list->spellings, name)];
}

static enum status join_ends(void *context, const char *a, const char *b, int8_t pair)
{
    struct edge_list *list = context;
    if (b && pair == 1)
        components_join(&list->components, node_named(list, a), node_named(list, b));
    return STATUS_OK;
}

/* A list may have too many nodes for a matrix, and yet a largest component that fits. */
static enum status find_largest(struct edge_list *list, struct names *kept)
{
    struct network_reader *reader = list->reader;
    struct components *components = &list->components;
    TRY(components_create(components, reader->names.count, reader->error));
    TRY(pairs_visit(reader, list->columns, join_ends, list));
    components_count(components);
    for (size_t i = 0; i < reader->names.count; i++)
        if (components_find(components, i) == components->largest)
            TRY(names_add_new(kept, reader->names.items[i], reader->error));
    text_append(&reader->notes, "  dropped %zu nodes outside the largest of %zu components\n",
                reader->names.count - kept->count, components->count);
    return STATUS_OK;
}

static enum status choose_nodes(struct edge_list *list)
{
    struct network_reader *reader = list->reader;
    TRY(order_nodes(list));
    struct names chosen = {0};
    enum status status = node_list_read(reader, &chosen);
    if (status == STATUS_OK && chosen.count)
        renumber(list, &chosen);
    if (status == STATUS_OK && reader->names.count > MAX_NODES && reader->keeps_largest &&
        reader->symmetry != SYMMETRY_BOTH) {
        status = find_largest(list, &chosen);
        if (status == STATUS_OK)
            renumber(list, &chosen);
    }
    names_free(&chosen);
    return status;
}

/* Rows go to their own side of the diagonal, for settle_pairs to compare. */
static enum status record_pair(void *context, const char *a, const char *b, int8_t pair)
{
    struct edge_list *list = context;
    struct network_reader *reader = list->reader;
    const size_t i = node_named(list, a), j = b ? node_named(list, b) : NAME_ABSENT;
    if (i == NAME_ABSENT || j == NAME_ABSENT)
        return STATUS_OK;
    if (i == j) {
        reader->self_loops += pair == 1;
        return STATUS_OK;
    }
    int8_t *forth = &reader->adjacency[i * reader->nodes + j];
    const int8_t back = reader->adjacency[j * reader->nodes + i];
    list->repeats += *forth != PAIR_UNLISTED || back != PAIR_UNLISTED;
    list->non_edges += pair == 0;
    if (pair >= 0 && (*forth == !pair || back == !pair) && reader->symmetry == SYMMETRY_REQUIRED)
        return BAD_INPUT(reader->error,
                         "'%s' and '%s' are %s here but %s on an earlier line; set "
                         "model.symmetrise to either or both",
                         SHOWN(a), SHOWN(b), pair ? "an edge" : "no edge", pair ? "not" : "one");
    *forth = pair > *forth ? pair : *forth;
    return STATUS_OK;
}

static void settle_pairs(struct edge_list *list)
{
    const size_t n = list->reader->nodes;
    int8_t *adjacency = list->reader->adjacency;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = i + 1; j < n; j++) {
            const int8_t forth = adjacency[i * n + j], back = adjacency[j * n + i];
            const int8_t most = forth > back ? forth : back, least = forth > back ? back : forth;
            const bool is_one_way = most == 1 && (least == 0 || least == PAIR_UNLISTED);
            const bool is_dropped = is_one_way && list->reader->symmetry == SYMMETRY_BOTH;
            list->conflicts += is_dropped;
            adjacency[i * n + j] = most == PAIR_UNLISTED || is_dropped ? 0 : most;
            adjacency[j * n + i] = adjacency[i * n + j];
        }
    }
}

static void describe(const struct edge_list *list)
{
    struct network_reader *reader = list->reader;
    const struct columns *columns = list->columns;
    struct text *notes = &reader->notes;
    text_append(&reader->form, "%s",
                !columns             ? "SIF"
                : columns->header.at ? "an edge list with a header"
                                     : "an edge list without a header");
    if (columns && (columns->header.at || columns->width > 2)) {
        text_append(notes, "  nodes from column %s",
                    columns_label(columns, &reader->table, columns->ends[0]).text);
        if (columns->ends[1] != columns->ends[0])
            text_append(notes, " and column %s",
                        columns_label(columns, &reader->table, columns->ends[1]).text);
        if (columns->score != NO_COLUMN)
            text_append(notes, ", scores from column %s",
                        columns_label(columns, &reader->table, columns->score).text);
        text_append(notes, "\n");
    }
    if (list->non_edges)
        text_append(notes, "  %zu row%s with a score too low for an edge\n", list->non_edges,
                    plural(list->non_edges));
    if (list->repeats)
        text_append(notes, "  merged %zu repeated or reversed row%s\n", list->repeats,
                    plural(list->repeats));
    if (list->conflicts)
        text_append(notes, "  dropped %zu edge%s listed in one direction only\n", list->conflicts,
                    plural(list->conflicts));
}

static enum status build(struct edge_list *list)
{
    struct network_reader *reader = list->reader;
    if (!isnan(reader->threshold) && (!list->columns || list->columns->score == NO_COLUMN))
        return reader_key(reader, BAD_KEY(reader->config, "model.threshold", reader->error,
                                          "no column of %s is read as scores; see model.score",
                                          reader->table.name.text));
    TRY(pairs_visit(reader, list->columns, collect_names, list));
    if (list->spellings.count == 0)
        return BAD_TABLE(&reader->table, "holds a header and no edges");
    TRY(choose_nodes(list));
    if (reader->names.count > MAX_NODES)
        return BAD_TABLE(&reader->table, TOO_MANY_NODES, MAX_NODES);
    TRY(reader_allocate(reader, reader->names.count, PAIR_UNLISTED));
    TRY(pairs_visit(reader, list->columns, record_pair, list));
    settle_pairs(list);
    describe(list);
    return STATUS_OK;
}

enum status edge_list_read(struct network_reader *reader, bool is_sif)
{
    struct columns columns = {.score = NO_COLUMN, .interaction = NO_COLUMN};
    if (!is_sif) {
        TRY(columns_find_header(&columns, reader));
        TRY(columns_choose(&columns, reader));
    }
    struct edge_list list = {.reader = reader, .columns = is_sif ? NULL : &columns};
    const enum status status = build(&list);
    names_free(&list.spellings);
    free(list.node_of);
    components_free(&list.components);
    return status;
}
