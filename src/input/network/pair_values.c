#include "input/network/pair_values.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

#define CODE_UNLISTED (-2)

static int code_of(struct pair_values *values, double value)
{
    if (value == 0 || value == 1)
        return value == 1;
    if (isnan(value) || value == UNLISTED)
        return isnan(value) ? PAIR_UNOBSERVED : CODE_UNLISTED;
    size_t code = 0;
    while (code < values->code_count && !values_agree(values->coded[code], value))
        code++;
    if (code == values->code_count && code < COUNT_OF(values->coded))
        values->coded[values->code_count++] = value;
    return (int)code;
}

enum status pair_values_create(struct pair_values *values, size_t nodes, bool are_real, double fill,
                               struct error *error)
{
    *values = (struct pair_values){.nodes = nodes, .coded = {0, 1}, .code_count = 2};
    if (are_real)
        values->reals = doubles_allocate(nodes * nodes);
    else
        values->codes = memory_allocate(nodes, nodes);
    if (values->codes)
        memset(values->codes, code_of(values, fill), nodes * nodes);
    for (size_t k = 0; values->reals && k < nodes * nodes; k++)
        values->reals[k] = fill;
    return values->reals || values->codes ? STATUS_OK : OUT_OF_MEMORY(error);
}

void pair_values_free(struct pair_values *values)
{
    free(values->reals);
    free(values->codes);
    *values = (struct pair_values){0};
}

bool pair_value_set(struct pair_values *values, size_t i, size_t j, double value)
{
    if (values->reals) {
        values->reals[i * values->nodes + j] = value;
        return true;
    }
    const int code = code_of(values, value);
    if (code == (int)COUNT_OF(values->coded))
        return false;
    values->codes[i * values->nodes + j] = (int8_t)code;
    return true;
}

void pair_value_settle(struct pair_values *values, size_t i, size_t j, double value)
{
    pair_value_set(values, i, j, value);
    pair_value_set(values, j, i, value);
}
