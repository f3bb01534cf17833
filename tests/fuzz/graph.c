/* GraphML, GML and Pajek. The first byte chooses the parser and the keys. */
#include "base/memory.h"
#include "fuzz.h"
#include "networks.h"

#include <ctype.h>

/* One short line of Pajek can ask for thousands of nodes, which only makes the run slow. */
static bool has_large_number(const uint8_t *data, size_t size)
{
    for (size_t i = 2; i < size; i++)
        if (isdigit(data[i]) &&
            (tolower(data[i - 1]) == 'e' || (isdigit(data[i - 1]) && isdigit(data[i - 2]))))
            return true;
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const formats[] = {"graphml", "gml", "pajek"};
    static const char *const keys[] = {
        "symmetrise: either, ties: ordinal", "", "symmetrise: both, threshold: 1",
        "two_mode: true, score: none", "labels: x, score: y, threshold_below: 1"};
    if (size == 0 || (*data % COUNT_OF(formats) == 2 && has_large_number(data, size)))
        return 0;
    char more[100];
    snprintf(more, sizeof more, "format: %s, %s", formats[*data % COUNT_OF(formats)],
             keys[*data / COUNT_OF(formats) % COUNT_OF(keys)]);
    read_network(model_config("network", file_with(0, data + 1, size - 1), more));
    return 0;
}
