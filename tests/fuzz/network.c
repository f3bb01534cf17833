/* The first byte chooses the keys. What follows a form feed is the list of nodes. */
#include "input/network/network.h"
#include "base/memory.h"
#include "fuzz.h"
#include "input/text/source.h"

static void check(const struct network *network)
{
    const size_t n = network->nodes;
    require(n >= 2 && memchr(network->adjacency, 1, n * n));
    for (size_t i = 0; i < n; i++) {
        require(*network->names[i] && is_utf8(network->names[i], strlen(network->names[i])));
        require(network->adjacency[i * n + i] == PAIR_UNOBSERVED);
        for (size_t j = 0; j < i; j++) {
            const int8_t pair = network->adjacency[i * n + j];
            require(pair >= PAIR_UNOBSERVED && pair <= 1 && pair == network->adjacency[j * n + i]);
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const keys[] = {"",
                                       "threshold: 0.5",
                                       "symmetrise: either, largest_component: true",
                                       "symmetrise: both",
                                       "format: sif",
                                       "format: matrix, threshold: 2",
                                       "format: matrix, header: true",
                                       "format: edges, header: false",
                                       "columns: [a, b], score: none",
                                       "columns: [3, 1], score: 2",
                                       "delimiter: space, header: true"};
    if (size == 0)
        return 0;
    const uint8_t *end = data + size, *cut = memchr(data + 1, '\f', size - 1);
    const char *path = file_with(0, data + 1, (size_t)((cut ? cut : end) - data - 1));
    struct config *config = model_config("network", path, keys[*data % COUNT_OF(keys)]);
    struct error error;
    if (cut) {
        char nodes[64];
        snprintf(nodes, sizeof nodes, "model.nodes=%s",
                 file_with(1, cut + 1, (size_t)(end - cut - 1)));
        require(config_set(config, nodes, &error) == STATUS_OK);
    }
    struct network network;
    if (succeeds(network_read(&network, config, &error), &error))
        check(&network);
    network_free(&network);
    config_free(config);
    return 0;
}
