/* Connected components, by union and find. */
#ifndef INPUT_NETWORK_COMPONENTS_H
#define INPUT_NETWORK_COMPONENTS_H

#include "base/error.h"

#include <stddef.h>

struct components {
    size_t nodes;
    size_t *parent;

    /* Set by components_count. Of two equally large, the one with the earlier node wins. */
    size_t count, isolated, largest, largest_size;
};

enum status components_create(struct components *components, size_t nodes, struct error *error);
void components_join(struct components *components, size_t a, size_t b);
/* The first node of this node's component. */
size_t components_find(struct components *components, size_t node);
void components_count(struct components *components);
void components_free(struct components *components);

#endif
