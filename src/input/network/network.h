/* An undirected network with binary edges, some pairs of which may be unobserved. */
#ifndef INPUT_NETWORK_NETWORK_H
#define INPUT_NETWORK_NETWORK_H

#include "input/config/config.h"

#include <stdint.h>

#define PAIR_UNOBSERVED (-1)

struct network {
    size_t nodes;
    char **names;      /* UTF-8 and distinct; numbers where the file has no names */
    int8_t *adjacency; /* nodes x nodes and symmetric: 1, 0 or, as on the diagonal, unobserved */
    struct text description; /* lines for the user: what was read and what was dropped */
    struct text warnings;    /* on what may have been misread */
};

/* The keys of the model section that only say how to read the network, so that the network's
 * checksum stands for them. Ends with NULL. */
extern const char *const network_reading_keys[];

/* Reads model.network (a file, or a matrix inline) and the keys that say how to read it. */
enum status network_read(struct network *network, struct config *config, struct error *error);
void network_free(struct network *network);

#endif
