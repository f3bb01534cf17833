/* An undirected network with binary or ordinal ties, some pairs of which may be unobserved. */
#ifndef INPUT_NETWORK_NETWORK_H
#define INPUT_NETWORK_NETWORK_H

#include "input/bounds.h"
#include "input/config/config.h"
#include "input/network/node_table.h"
#include "input/network/tie_rows.h"

#include <stdint.h>

/* A warning about a file of covariates, with its name and that of a node. */
#define NAMES_MAY_DIFFER                                                                           \
    "%s lacks the node '%s', and has nodes that the network lacks; check that both files spell "   \
    "the names alike, and count from the same number"

struct network {
    size_t nodes;
    char **names;         /* UTF-8 and distinct; numbers where the file has no names */
    struct tie_rows rows; /* the edges, with their levels, and the unobserved pairs */

    bool is_ordinal;
    size_t levels;                   /* two at least */
    double level_values[MAX_LEVELS]; /* rising; no edge is the value 0 */

    /* The nodes before model.largest_component, by which covariates without names are matched. */
    size_t all_nodes;
    size_t *positions;            /* of each node among them */
    bool is_in_stated_order;      /* and not in that of first appearance */
    struct node_table attributes; /* from the network's own file, for all of them */

    struct text description; /* lines for the user: what was read and what was dropped */
    struct text warnings;    /* on what may have been misread */
};

/* The keys of the model section that only say where the network is and how to read it, so that its
 * checksum stands for them. Ends with NULL. */
extern const char *const network_reading_keys[];

/* Reads model.network (a file, or a matrix inline) and the keys that say how to read it. */
enum status network_read(struct network *network, struct config *config, struct error *error);
void network_free(struct network *network);

#endif
