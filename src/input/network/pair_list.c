#include "input/network/pair_list.h"

#include "base/memory.h"
#include "input/network/node_order.h"
#include "input/network/two_mode.h"

#include <stdlib.h>
#include <string.h>

typedef enum status pair_taker(struct pair_list *list, struct listed_pair pair);

struct pair_list {
    struct network_reader *reader;
    const struct pair_source *source;
    pair_taker *take;       /* of the present visit */
    struct names spellings; /* as in the file */
    size_t *node_of;        /* of each spelling */
    uint8_t *sides; /* of each spelling: its modes in pairs, and two bits higher those alone */
    bool is_numbered_apart; /* each mode has numbers of its own */
    size_t repeats, one_way, non_edges;
    bool is_directed;
};

enum status pair_list_take(struct pair_list *list, struct listed_pair pair)
{
    if (!list->is_numbered_apart)
        return list->take(list, pair);
    struct mode_name names[2];
    for (size_t k = 0; k < 2; k++) {
        names[k] = two_mode_name(k, pair.ends[k] ? pair.ends[k] : "");
        pair.ends[k] = pair.ends[k] ? names[k].text : NULL;
    }
    return list->take(list, pair);
}

static enum status visit(struct pair_list *list, pair_taker *take)
{
    list->take = take;
    return list->source->visit(list->source->self, list);
}

static enum status collect_names(struct pair_list *list, struct listed_pair pair)
{
    struct network_reader *reader = list->reader;
    for (size_t k = 0; k < 2; k++) {
        if (!pair.ends[k])
            continue;
        size_t index;
        TRY(names_add(&list->spellings, pair.ends[k], &index, reader->error));
        list->sides[index] |= (k ? MODE_SECOND : MODE_FIRST) << (pair.ends[1 - k] ? 0 : 2);
        /* Where all are numbers, each may have two spellings. */
        const size_t count = list->spellings.count;
        const bool is_new_word = index + 1 == count && cell_kind(pair.ends[k]) == CELL_TEXT;
        TRY(reader_check_nodes(reader, is_new_word ? count : (count + 1) / 2, PAIRS_LISTED));
    }
    return STATUS_OK;
}

/* In two-mode data, a number at both ends is two nodes. A word at both ends is a mistake. */
static enum status part_modes(struct pair_list *list)
{
    struct network_reader *reader = list->reader;
    for (size_t i = 0; i < list->spellings.count; i++) {
        const char *name = list->spellings.items[i];
        if (~list->sides[i] & (MODE_FIRST | MODE_SECOND))
            continue;
        if (cell_kind(name) == CELL_TEXT)
            return BAD_TABLE(&reader->table,
                             "'%s' is at both ends of edges, but %s.two_mode is true; give each "
                             "mode a column of its own",
                             SHOWN(name), reader->section);
        list->is_numbered_apart = true;
    }
    if (!list->is_numbered_apart)
        return STATUS_OK;
    text_append(&reader->notes,
                "  each mode has numbers of its own, so the nodes are 'row N' and 'column N'\n");
    memset(list->sides, 0, list->spellings.count);
    names_free(&list->spellings);
    return visit(list, collect_names);
}

static enum status find_modes(struct pair_list *list)
{
    struct network_reader *reader = list->reader;
    reader->states_modes = list->source->visit_nodes != NULL;
    reader->modes = memory_allocate(reader->names.count, 1);
    if (!reader->modes)
        return OUT_OF_MEMORY(reader->error);
    for (size_t i = 0; i < list->spellings.count; i++) {
        const unsigned in_pairs = list->sides[i] & (MODE_FIRST | MODE_SECOND);
        reader->modes[list->node_of[i]] |= in_pairs ? in_pairs : list->sides[i] >> 2U;
    }
    return STATUS_OK;
}

static enum status find_nodes(struct pair_list *list)
{
    struct network_reader *reader = list->reader;
    const struct pair_source *source = list->source;
    list->sides = calloc(2 * MAX_NODES + 2, 1);
    if (!list->sides)
        return OUT_OF_MEMORY(reader->error);
    list->take = collect_names;
    TRY((source->visit_nodes ? source->visit_nodes : source->visit)(source->self, list));
    if (list->spellings.count == 0)
        return BAD_TABLE(&reader->table, "holds a header and no edges");
    if (reader->two_mode == TWO_MODE_YES)
        TRY(part_modes(list));
    list->node_of = memory_allocate(list->spellings.count, sizeof *list->node_of);
    if (!list->node_of)
        return OUT_OF_MEMORY(reader->error);
    if (!source->visit_nodes)
        return node_order_choose(reader, &list->spellings, list->node_of);
    reader->order = ORDER_STATED;
    for (size_t i = 0; i < list->spellings.count; i++)
        TRY(names_add(&reader->names, list->spellings.items[i], &list->node_of[i], reader->error));
    return STATUS_OK;
}

/* Makes `names` the nodes, in place of those so far, and takes them over. */
static void renumber(struct pair_list *list, struct names *names)
{
    struct names *old = &list->reader->names;
    for (size_t i = 0; i < list->spellings.count; i++)
        list->node_of[i] = names_find(names, old->items[list->node_of[i]]);
    names_free(old);
    *old = *names;
    *names = (struct names){0};
}

static size_t node_named(const struct pair_list *list, const char *name)
{
    return name ? list->node_of[names_find(&list->spellings, name)] : NAME_ABSENT;
}

static bool is_edge(double tie)
{
    return isfinite(tie) && tie != 0;
}

static enum status choose_nodes(struct pair_list *list)
{
    struct network_reader *reader = list->reader;
    struct names chosen = {0};
    const enum status status =
        reader->ties.kind == TIES_REAL ? STATUS_OK : node_list_read(reader, &chosen);
    if (status == STATUS_OK && chosen.count) {
        renumber(list, &chosen);
        reader->order = ORDER_STATED;
    }
    names_free(&chosen);
    return status;
}

/* A value goes before a missing one, and that before none. */
static double larger(double a, double b)
{
    return a == UNLISTED ? b : b == UNLISTED ? a : fmax(a, b);
}

/* Rows go to their own side of the diagonal, for settle_pair to compare. */
static enum status record_pair(struct pair_list *list, struct listed_pair pair)
{
    struct network_reader *reader = list->reader;
    const size_t i = node_named(list, pair.ends[0]), j = node_named(list, pair.ends[1]);
    if (i == NAME_ABSENT || j == NAME_ABSENT)
        return STATUS_OK;
    if (i == j) {
        reader->self_loops += is_edge(pair.tie);
        return STATUS_OK;
    }
    const double forth = pair_value(&reader->values, i, j),
                 back = pair_value(&reader->values, j, i);
    const double earlier = larger(forth, back);
    list->repeats += (pair.direction == DIRECTION_FORWARD ? forth : earlier) != UNLISTED;
    list->non_edges += pair.tie == 0;
    list->is_directed |= pair.direction == DIRECTION_FORWARD;
    if (!isnan(pair.tie) && isfinite(earlier) && !values_agree(earlier, pair.tie) &&
        reader->symmetry == SYMMETRY_REQUIRED)
        return BAD_INPUT(reader->error,
                         "the pair of '%s' and '%s' %s here, but %s on an earlier line; set "
                         "%s.symmetrise to either or both",
                         SHOWN(pair.ends[0]), SHOWN(pair.ends[1]),
                         reader_tie_words(reader, pair.tie).text,
                         reader_tie_words(reader, earlier).text, reader->section);
    if (pair.direction == DIRECTION_NONE)
        TRY(reader_set(reader, j, i, larger(back, pair.tie)));
    return reader_set(reader, i, j, larger(forth, pair.tie));
}

static enum status refuse_one_way(struct network_reader *reader, size_t from, size_t to)
{
    return BAD_TABLE(&reader->table,
                     "the network is directed: an edge goes from '%s' to '%s', and none back; set "
                     "%s.symmetrise to either or both",
                     SHOWN(reader->names.items[from]), SHOWN(reader->names.items[to]),
                     reader->section);
}

static enum status settle_pair(struct pair_list *list, const struct held_pair *pair)
{
    struct network_reader *reader = list->reader;
    const size_t i = pair->i, j = pair->j;
    const double forth = pair->forth, back = pair->back;
    const bool is_one_way = forth == UNLISTED || back == UNLISTED;
    double tie = larger(forth, back);
    if (is_one_way && is_edge(tie) && list->is_directed && reader->symmetry == SYMMETRY_REQUIRED)
        return back == UNLISTED ? refuse_one_way(reader, i, j) : refuse_one_way(reader, j, i);
    if (reader->symmetry == SYMMETRY_BOTH && is_edge(tie)) {
        tie = is_one_way ? reader->unlisted : fmin(forth, back);
        list->one_way += !is_edge(tie);
    }
    pair_values_settle(&reader->values, pair, tie == UNLISTED ? reader->unlisted : tie);
    return STATUS_OK;
}

static void describe(const struct pair_list *list)
{
    const struct network_reader *reader = list->reader;
    struct text *notes = &list->reader->notes;
    if (list->non_edges && reader->ties.kind != TIES_REAL)
        text_append(notes, "  %zu row%s with a score too %s for an edge\n", list->non_edges,
                    plural(list->non_edges),
                    isnan(reader->ties.most)    ? "low"
                    : isnan(reader->ties.least) ? "high"
                                                : "low or high");
    if (list->repeats)
        text_append(notes, "  merged %zu repeated or reversed row%s\n", list->repeats,
                    plural(list->repeats));
    if (list->one_way)
        text_append(notes, "  dropped %zu edge%s listed in one direction only\n", list->one_way,
                    plural(list->one_way));
    if (reader->ties.kind == TIES_REAL && isnan(reader->unlisted))
        text_append(notes,
                    "  a pair that is not listed is missing, unless %s.unlisted gives its value\n",
                    reader->section);
}

static enum status build(struct pair_list *list)
{
    struct network_reader *reader = list->reader;
    const char *key = tie_rule_key(&reader->ties);
    if (key && !list->source->has_scores)
        return reader_key(reader, BAD_KEY(reader->config, key, reader->error,
                                          "no column of %s is read as scores; see model.score",
                                          reader->table.name.text));
    reader->is_list = true;
    /* A list without values is a network, whose pairs are 1 or 0. */
    if (!list->source->has_scores && isnan(reader->unlisted))
        reader->unlisted = 0;
    TRY(find_nodes(list));
    TRY(choose_nodes(list));
    TRY(table_blame(&reader->table,
                    reader_allocate(reader, reader->names.count, PAIRS_LISTED, UNLISTED)));
    TRY(find_modes(list));
    TRY(visit(list, record_pair));
    for (struct held_pair pair = {0}; pair_values_next(&reader->values, &pair);)
        TRY(settle_pair(list, &pair));
    describe(list);
    return STATUS_OK;
}

enum status pair_list_read(struct network_reader *reader, const struct pair_source *source)
{
    struct pair_list list = {.reader = reader, .source = source};
    const enum status status = build(&list);
    names_free(&list.spellings);
    free(list.node_of);
    free(list.sides);
    return status;
}
