/* GraphML, GML and Pajek. The first byte chooses the parser and the keys. */
#include "base/memory.h"
#include "fuzz.h"
#include "networks.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const formats[] = {"graphml", "gml", "pajek"};
    static const char *const keys[] = {
        "symmetrise: either, ties: ordinal", "", "symmetrise: both, threshold: 1",
        "two_mode: true, score: none", "labels: x, score: y, threshold_below: 1"};
    if (size == 0)
        return 0;
    char more[100];
    snprintf(more, sizeof more, "format: %s, %s", formats[*data % COUNT_OF(formats)],
             keys[*data / COUNT_OF(formats) % COUNT_OF(keys)]);
    read_network(model_config("network", file_with(0, data + 1, size - 1), more));
    return 0;
}
