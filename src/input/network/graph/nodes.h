/* The nodes of a graph's file: their ids, the attribute that names them, and their modes. */
#ifndef INPUT_NETWORK_GRAPH_NODES_H
#define INPUT_NETWORK_GRAPH_NODES_H

#include "input/network/graph/elements.h"
#include "input/network/reader.h"

#define LABEL_CANDIDATES 3
#define MODE_CANDIDATES 2

/* What one attribute holds for each node. */
struct labelling {
    const char *wanted; /* its name, in any case */
    size_t attribute;   /* or NAME_ABSENT */
    struct names texts;
    uint32_t *text_of; /* an index plus one, or 0 */
    size_t count;      /* of the nodes that have it */
};

struct graph_nodes {
    struct network_reader *reader;
    struct names ids;
    /* The candidates for the labels, and then those for the modes. */
    struct labelling labellings[LABEL_CANDIDATES + MODE_CANDIDATES];

    /* Set by graph_nodes_name. */
    struct names names; /* in the order of the ids */
    size_t label;       /* the attribute that gives them, or NAME_ABSENT */
    const struct labelling *modes;
};

/* Reads model.labels. Free the nodes whether or not this succeeds. */
enum status graph_nodes_create(struct graph_nodes *nodes, struct network_reader *reader);
enum status graph_nodes_add(struct graph_nodes *nodes, const struct elements *node);
enum status graph_nodes_name(struct graph_nodes *nodes, const struct elements *elements);
/* 0 or 1; 0 for all unless the file has two modes. */
size_t graph_node_mode(const struct graph_nodes *nodes, size_t node);
void graph_nodes_free(struct graph_nodes *nodes);

#endif
