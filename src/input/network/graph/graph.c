#include "input/network/graph/graph.h"

#include "input/network/edge_list/known_headings.h"
#include "input/network/graph/nodes.h"
#include "input/network/pair_list.h"

#include <string.h>

struct graph {
    struct network_reader *reader;
    graph_parser *parse;
    struct elements elements;
    struct graph_nodes nodes;
    bool has_number[MAX_ATTRIBUTES], has_word[MAX_ATTRIBUTES]; /* of the edges' attributes */
    bool has_arcs;
    size_t score; /* the attribute, or NAME_ABSENT */
    size_t unweighted;
    struct pair_list *list;
    size_t column_of[MAX_ATTRIBUTES]; /* in the table of attributes */
};

static enum status parse_for(struct graph *graph,
                             enum status (*listen)(void *, const struct elements *))
{
    graph->elements.listen = listen;
    graph->elements.listener = graph;
    return graph->parse(&graph->elements);
}

static enum status look_over(void *self, const struct elements *element)
{
    struct graph *graph = self;
    if (element->kind == ELEMENT_NODE)
        return graph_nodes_add(&graph->nodes, element);
    for (size_t k = 0; k < element->given_count; k++) {
        const size_t index = element->given[k];
        double value;
        graph->has_word[index] |= cell_read(element_value(element, index), &value) == CELL_TEXT;
        graph->has_number[index] |= !isnan(value);
    }
    return STATUS_OK;
}

/* A weight, or else any score by a known name, or else any number, if values are wanted. */
static int score_rank(const struct graph *graph, size_t index)
{
    const struct elements *elements = &graph->elements;
    const char *name = elements->names[ELEMENT_EDGE].items[index];
    if (!graph->has_number[index] && !*elements->attributes[ELEMENT_EDGE][index].fallback.text)
        return 0;
    if (strcasecmp(name, "weight") == 0)
        return 3;
    if (graph->has_word[index] || heading_is_identifier(name) || strcmp(name, "selected") == 0 ||
        strcmp(name, "key") == 0)
        return 0;
    return heading_is_score(name) ? 2 : tie_rule_takes_weights(&graph->reader->ties);
}

static enum status guess_score(struct graph *graph)
{
    struct network_reader *reader = graph->reader;
    const struct names *names = &graph->elements.names[ELEMENT_EDGE];
    int best = 0;
    size_t rival = NAME_ABSENT;
    for (size_t k = 0; k < names->count; k++) {
        const int rank = score_rank(graph, k);
        if (rank > best) {
            best = rank;
            graph->score = k;
            rival = NAME_ABSENT;
        } else if (rank && rank == best) {
            rival = k;
        }
    }
    if (rival == NAME_ABSENT)
        return STATUS_OK;
    return BAD_TABLE(&reader->table,
                     "the edges' '%s' and '%s' may both be weights; set %s.score to the one that "
                     "decides an edge",
                     SHOWN(names->items[graph->score]), SHOWN(names->items[rival]),
                     reader->section);
}

static enum status choose_score(struct graph *graph)
{
    struct network_reader *reader = graph->reader;
    const struct names *names = &graph->elements.names[ELEMENT_EDGE];
    const char *given = "auto";
    TRY(reader_key(reader,
                   config_text(reader->config, KEY_OF(reader, "score"), &given, reader->error)));
    if (strcasecmp(given, "auto") == 0) {
        TRY(guess_score(graph));
    } else if (strcasecmp(given, "none") != 0) {
        graph->score = names_find(names, given);
        if (graph->score == NAME_ABSENT)
            return reader_key(reader,
                              BAD_KEY(reader->config, KEY_OF(reader, "score"), reader->error,
                                      "the edges of %s have no attribute '%s'",
                                      reader->table.name.text, SHOWN(given)));
    }
    if (graph->score != NAME_ABSENT) {
        reader->score = excerpt_of(names->items[graph->score], 60);
        text_append(&reader->notes, "  scores from the attribute '%s'\n", reader->score.text);
    }
    return STATUS_OK;
}

static enum status visit_nodes(void *self, struct pair_list *list)
{
    const struct graph *graph = self;
    for (size_t i = 0; i < graph->nodes.names.count; i++) {
        struct listed_pair alone = {0};
        alone.ends[graph_node_mode(&graph->nodes, i)] = graph->nodes.names.items[i];
        TRY(pair_list_take(list, alone));
    }
    return STATUS_OK;
}

static enum status take_edge(void *self, const struct elements *element)
{
    struct graph *graph = self;
    struct network_reader *reader = graph->reader;
    if (element->kind != ELEMENT_EDGE)
        return STATUS_OK;
    struct listed_pair pair = {.tie = 1,
                               .direction = element->is_arc ? DIRECTION_FORWARD : DIRECTION_NONE};
    graph->has_arcs |= element->is_arc;
    for (size_t k = 0; k < 2; k++) {
        const size_t node = names_find(&graph->nodes.ids, element->ends[k].text);
        if (node == NAME_ABSENT)
            return BAD_INPUT(reader->error, "this edge ends at '%s', which is no node's id",
                             SHOWN(element->ends[k].text));
        pair.ends[k] = graph->nodes.names.items[node];
    }
    const char *text = element_value(element, graph->score);
    graph->unweighted += graph->score != NAME_ABSENT && !*text;
    if (graph->score != NAME_ABSENT)
        TRY(reader_weigh(reader, *text ? text : "1", &pair.tie));
    return pair_list_take(graph->list, pair);
}

static enum status visit_edges(void *self, struct pair_list *list)
{
    struct graph *graph = self;
    graph->list = list;
    graph->unweighted = 0;
    return parse_for(graph, take_edge);
}

static enum status take_attributes(void *self, const struct elements *element)
{
    struct graph *graph = self;
    struct network_reader *reader = graph->reader;
    if (element->kind != ELEMENT_NODE)
        return STATUS_OK;
    const size_t index = names_find(&graph->nodes.ids, element->ends[0].text);
    const size_t node = names_find(&reader->names, graph->nodes.names.items[index]);
    for (size_t k = 0; node != NAME_ABSENT && k < element->given_count; k++) {
        const size_t column = graph->column_of[element->given[k]];
        if (column != NAME_ABSENT)
            TRY(node_column_set(&reader->attributes.columns[column], node,
                                element_value(element, element->given[k]), reader->error));
    }
    return STATUS_OK;
}

static enum status read_attributes(struct graph *graph)
{
    struct network_reader *reader = graph->reader;
    struct node_table *table = &reader->attributes;
    const struct names *names = &graph->elements.names[ELEMENT_NODE];
    table->nodes = reader->names.count;
    for (size_t k = 0; k < names->count; k++) {
        graph->column_of[k] = k == graph->nodes.label ? NAME_ABSENT : table->count;
        if (k == graph->nodes.label)
            continue;
        TRY(node_table_add(table, names->items[k], reader->error));
        const char *fallback = graph->elements.attributes[ELEMENT_NODE][k].fallback.text;
        for (size_t i = 0; *fallback && i < table->nodes; i++)
            TRY(node_column_set(&table->columns[table->count - 1], i, fallback, reader->error));
    }
    if (table->count == 0)
        return STATUS_OK;
    TRY(parse_for(graph, take_attributes));
    text_append(&reader->notes, "  node covariates ");
    node_table_list(table, 0, &reader->notes);
    text_append(&reader->notes, "\n");
    return STATUS_OK;
}

static enum status read_graph(struct graph *graph)
{
    struct network_reader *reader = graph->reader;
    TRY(elements_create(&graph->elements, &reader->table));
    TRY(graph_nodes_create(&graph->nodes, reader));
    TRY(parse_for(graph, look_over));
    if (graph->nodes.ids.count == 0)
        return BAD_TABLE(&reader->table, "holds no nodes");
    TRY(graph_nodes_name(&graph->nodes, &graph->elements));
    TRY(choose_score(graph));
    if (reader->two_mode == TWO_MODE_YES && !graph->nodes.modes)
        return BAD_TABLE(&reader->table,
                         "%s.two_mode needs an attribute 'bipartite' or 'type' "
                         "that gives each node one of two values",
                         reader->section);
    const struct pair_source source = {.visit = visit_edges,
                                       .visit_nodes = visit_nodes,
                                       .self = graph,
                                       .has_scores = graph->score != NAME_ABSENT};
    TRY(pair_list_read(reader, &source));
    reader_note_unweighted(reader, graph->unweighted);
    text_append(&reader->form, ", %s", graph->has_arcs ? "directed" : "undirected");
    return reader->ties.kind == TIES_REAL ? STATUS_OK : read_attributes(graph);
}

enum status graph_read(struct network_reader *reader, graph_parser *parse)
{
    struct graph graph = {.reader = reader, .parse = parse, .score = NAME_ABSENT};
    const enum status status = read_graph(&graph);
    elements_free(&graph.elements);
    graph_nodes_free(&graph.nodes);
    return status;
}
