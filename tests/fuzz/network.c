/* The first byte chooses the keys. What follows a form feed is the list of nodes or,
 * for a first byte of 128 or more, the file of covariates. */
#include "base/memory.h"
#include "fuzz.h"
#include "networks.h"

static void set_path(struct config *config, const char *key, const char *path)
{
    char assignment[80];
    struct error error;
    snprintf(assignment, sizeof assignment, "model.%s=%s", key, path);
    require(config_set(config, assignment, &error) == STATUS_OK);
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
                                       "delimiter: space, header: true",
                                       "ties: ordinal, symmetrise: either",
                                       "two_mode: true",
                                       "two_mode: true, threshold_below: 1",
                                       "format: adjlist, comments: false",
                                       "format: ncol, ties: ordinal, bins: [1, 2]",
                                       "format: mitab, threshold: 0.5",
                                       "score: none, labels: none"};
    if (size == 0)
        return 0;
    const uint8_t *end = data + size, *cut = memchr(data + 1, '\f', size - 1);
    const char *path = file_with(0, data + 1, (size_t)((cut ? cut : end) - data - 1));
    struct config *config = model_config("network", path, keys[*data % 128 % COUNT_OF(keys)]);
    const char *second = cut ? file_with(1, cut + 1, (size_t)(end - cut - 1)) : NULL;
    if (cut)
        set_path(config, *data < 128 ? "nodes" : "node_covariates", second);
    if (cut && *data >= 128)
        set_path(config, "pairs", second);
    read_network(config);
    return 0;
}
