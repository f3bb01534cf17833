#include "input/network/components.h"

#include "base/memory.h"

#include <stdlib.h>

/* The second half of `parent` is room for the components' sizes. */
enum status components_create(struct components *components, size_t nodes, struct error *error)
{
    *components = (struct components){.nodes = nodes};
    components->parent = memory_allocate(2 * nodes, sizeof(size_t));
    if (!components->parent)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < nodes; i++)
        components->parent[i] = i;
    return STATUS_OK;
}

size_t components_find(struct components *components, size_t node)
{
    size_t *parent = components->parent;
    while (parent[node] != node) {
        parent[node] = parent[parent[node]];
        node = parent[node];
    }
    return node;
}

void components_join(struct components *components, size_t a, size_t b)
{
    a = components_find(components, a);
    b = components_find(components, b);
    components->parent[a > b ? a : b] = a > b ? b : a;
}

void components_count(struct components *components)
{
    size_t *sizes = components->parent + components->nodes;
    for (size_t i = 0; i < components->nodes; i++)
        sizes[components_find(components, i)]++;
    for (size_t i = 0; i < components->nodes; i++) {
        components->count += sizes[i] > 0;
        components->isolated += sizes[i] == 1;
        if (sizes[i] > components->largest_size) {
            components->largest = i;
            components->largest_size = sizes[i];
        }
    }
}

void components_free(struct components *components)
{
    free(components->parent);
    *components = (struct components){0};
}
