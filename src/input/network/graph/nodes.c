#include "input/network/graph/nodes.h"

#include "base/memory.h"
#include "input/network/pair_list.h"

#include <stdlib.h>
#include <string.h>

enum status graph_nodes_create(struct graph_nodes *nodes, struct network_reader *reader)
{
    /* networkx marks the modes as bipartite, and igraph as type. */
    static const char *const wanted[] = {"name", "label", "shared name", "bipartite", "type"};
    const char *given = "auto";
    *nodes = (struct graph_nodes){.reader = reader, .label = NAME_ABSENT};
    TRY(reader_key(reader,
                   config_text(reader->config, KEY_OF(reader, "labels"), &given, reader->error)));
    for (size_t k = 0; k < COUNT_OF(nodes->labellings); k++) {
        struct labelling *labelling = &nodes->labellings[k];
        const bool is_chosen = k < LABEL_CANDIDATES && strcmp(given, "auto") != 0;
        *labelling = (struct labelling){.wanted = !is_chosen                             ? wanted[k]
                                                  : k == 0 && strcmp(given, "none") != 0 ? given
                                                                                         : "",
                                        .attribute = NAME_ABSENT,
                                        .text_of = calloc(MAX_NODES, sizeof(uint32_t))};
        if (!labelling->text_of)
            return OUT_OF_MEMORY(reader->error);
    }
    return STATUS_OK;
}

static enum status note(struct labelling *labelling, const struct elements *node, size_t index,
                        struct error *error)
{
    const struct names *known = &node->names[ELEMENT_NODE];
    for (size_t k = 0; k < node->given_count && labelling->attribute == NAME_ABSENT; k++)
        if (strcasecmp(known->items[node->given[k]], labelling->wanted) == 0)
            labelling->attribute = node->given[k];
    const char *text = element_value(node, labelling->attribute);
    size_t found;
    if (!*text || labelling->text_of[index])
        return STATUS_OK;
    TRY(names_add(&labelling->texts, text, &found, error));
    labelling->text_of[index] = (uint32_t)found + 1;
    labelling->count++;
    return STATUS_OK;
}

enum status graph_nodes_add(struct graph_nodes *nodes, const struct elements *node)
{
    struct network_reader *reader = nodes->reader;
    const size_t known = nodes->ids.count;
    size_t index;
    TRY(names_add(&nodes->ids, node->ends[0].text, &index, reader->error));
    if (index < known && !node->repeats_nodes)
        return BAD_INPUT(reader->error, "two nodes have the id '%s'", SHOWN(node->ends[0].text));
    TRY(reader_check_nodes(reader, index + 1, PAIRS_LISTED));
    for (size_t k = 0; k < COUNT_OF(nodes->labellings); k++)
        TRY(note(&nodes->labellings[k], node, index, reader->error));
    return STATUS_OK;
}

static const char *text_of(const struct labelling *labelling, size_t node)
{
    return labelling && labelling->text_of[node]
               ? labelling->texts.items[labelling->text_of[node] - 1]
               : NULL;
}

/* A node without a label goes by its id. Stops at a name that comes twice, and sets `twice`. */
static enum status try_labels(struct graph_nodes *nodes, const struct labelling *labelling,
                              const char **twice)
{
    names_free(&nodes->names);
    *twice = NULL;
    for (size_t i = 0, index; i < nodes->ids.count && !*twice; i++) {
        const char *label = text_of(labelling, i), *name = label ? label : nodes->ids.items[i];
        TRY(names_add(&nodes->names, name, &index, nodes->reader->error));
        *twice = index == i ? NULL : name;
    }
    return STATUS_OK;
}

static void find_modes(struct graph_nodes *nodes)
{
    for (size_t k = LABEL_CANDIDATES; k < COUNT_OF(nodes->labellings) && !nodes->modes; k++) {
        const struct labelling *labelling = &nodes->labellings[k];
        if (labelling->count == nodes->ids.count && labelling->texts.count == 2)
            nodes->modes = labelling;
    }
}

enum status graph_nodes_name(struct graph_nodes *nodes, const struct elements *elements)
{
    struct network_reader *reader = nodes->reader;
    const struct labelling *first = nodes->labellings;
    const bool is_chosen = !*first[1].wanted && *first->wanted;
    const char *twice = NULL, *clash = NULL;
    find_modes(nodes);
    /* Those that all nodes have go first. */
    for (size_t k = 0; k < 2 * LABEL_CANDIDATES; k++) {
        const struct labelling *labelling = &first[k % LABEL_CANDIDATES];
        if (labelling->count < (k < LABEL_CANDIDATES ? nodes->ids.count : 1))
            continue;
        TRY(try_labels(nodes, labelling, &twice));
        clash = clash ? clash : twice;
        if (twice)
            continue;
        nodes->label = labelling->attribute;
        text_append(&reader->notes, "  names from the attribute '%s'\n",
                    SHOWN(elements->names[ELEMENT_NODE].items[nodes->label]));
        return STATUS_OK;
    }
    if (is_chosen && clash)
        return reader_key(reader, BAD_KEY(reader->config, KEY_OF(reader, "labels"), reader->error,
                                          "two nodes have '%s' for it", SHOWN(clash)));
    if (is_chosen)
        return reader_key(reader, BAD_KEY(reader->config, KEY_OF(reader, "labels"), reader->error,
                                          "the nodes of %s have no attribute '%s'",
                                          reader->table.name.text, SHOWN(first->wanted)));
    if (clash)
        text_append(&reader->notes, "  names from the ids, since two nodes have the label '%s'\n",
                    SHOWN(clash));
    return try_labels(nodes, NULL, &twice);
}

size_t graph_node_mode(const struct graph_nodes *nodes, size_t node)
{
    return nodes->modes ? nodes->modes->text_of[node] - 1 : 0;
}

void graph_nodes_free(struct graph_nodes *nodes)
{
    names_free(&nodes->ids);
    names_free(&nodes->names);
    for (size_t k = 0; k < COUNT_OF(nodes->labellings); k++) {
        names_free(&nodes->labellings[k].texts);
        free(nodes->labellings[k].text_of);
    }
}
