#include "input/network/pair_values.h"

#include "base/memory.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#define CODE_UNLISTED (-2)
#define GOLDEN_MULTIPLIER UINT64_C(0x9e3779b97f4a7c15)

enum {
    NODE_BITS = 24,
    FIRST_SLOTS = 4,
};
_Static_assert(MAX_NODES <= 1 << NODE_BITS, "a key holds two nodes");

struct pair_codes {
    uint64_t key : 2 * NODE_BITS; /* the later node, and then the earlier; 0 in an empty slot */
    int8_t forth, back;
};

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

static double value_of(const struct pair_values *values, int8_t code)
{
    return code >= 0 ? values->coded[code] : code == PAIR_UNOBSERVED ? NAN : UNLISTED;
}

enum status pair_values_create(struct pair_values *values, size_t nodes, enum pair_storage storage,
                               double fill, struct error *error)
{
    *values = (struct pair_values){.nodes = nodes, .coded = {0, 1}, .code_count = 2};
    values->fill = (int8_t)code_of(values, fill);
    if (storage == PAIRS_REAL)
        values->reals = doubles_allocate(nodes * nodes);
    else if (storage == PAIRS_CODED)
        values->codes = memory_allocate(nodes, nodes);
    else
        values->sparse = calloc(values->slots = FIRST_SLOTS, sizeof *values->sparse);
    if (values->codes)
        memset(values->codes, values->fill, nodes * nodes);
    for (size_t k = 0; values->reals && k < nodes * nodes; k++)
        values->reals[k] = fill;
    return values->reals || values->codes || values->sparse ? STATUS_OK : OUT_OF_MEMORY(error);
}

void pair_values_free(struct pair_values *values)
{
    free(values->reals);
    free(values->codes);
    free(values->sparse);
    *values = (struct pair_values){0};
}

static uint64_t key_of(size_t i, size_t j)
{
    return i < j ? (uint64_t)j << NODE_BITS | i : (uint64_t)i << NODE_BITS | j;
}

/* Where the pair is, or where it would go. */
static struct pair_codes *slot_of(struct pair_codes *table, size_t slots, uint64_t key)
{
    uint64_t hash = key * GOLDEN_MULTIPLIER;
    hash = (hash ^ hash >> 32) * GOLDEN_MULTIPLIER;
    size_t at = hash >> 32 & (slots - 1);
    while (table[at].key && table[at].key != key)
        at = (at + 1) & (slots - 1);
    return &table[at];
}

static enum status grow(struct pair_values *values, struct error *error)
{
    struct pair_codes *table = calloc(2 * values->slots, sizeof *table);
    if (!table)
        return OUT_OF_MEMORY(error);
    for (size_t k = 0; k < values->slots; k++)
        if (values->sparse[k].key)
            *slot_of(table, 2 * values->slots, values->sparse[k].key) = values->sparse[k];
    free(values->sparse);
    values->sparse = table;
    values->slots *= 2;
    return STATUS_OK;
}

double pair_value(const struct pair_values *values, size_t i, size_t j)
{
    if (values->reals)
        return values->reals[i * values->nodes + j];
    if (!values->sparse)
        return value_of(values, values->codes[i * values->nodes + j]);
    assert(!values->is_sorted);
    const struct pair_codes *slot = slot_of(values->sparse, values->slots, key_of(i, j));
    return value_of(values, !slot->key ? values->fill : i < j ? slot->forth : slot->back);
}

static enum status set_sparse(struct pair_values *values, size_t i, size_t j, int8_t code,
                              struct error *error)
{
    assert(!values->is_sorted && i != j);
    if (4 * values->count >= 3 * values->slots)
        TRY(grow(values, error));
    struct pair_codes *slot = slot_of(values->sparse, values->slots, key_of(i, j));
    if (!slot->key) {
        *slot = (struct pair_codes){key_of(i, j), values->fill, values->fill};
        values->count++;
    }
    *(i < j ? &slot->forth : &slot->back) = code;
    return STATUS_OK;
}

enum status pair_value_set(struct pair_values *values, size_t i, size_t j, double value,
                           struct error *error)
{
    if (values->reals) {
        values->reals[i * values->nodes + j] = value;
        return STATUS_OK;
    }
    const int code = code_of(values, value);
    if (code == (int)COUNT_OF(values->coded))
        return BAD_INPUT(error, TOO_MANY_LEVELS, MAX_LEVELS);
    if (values->sparse)
        return set_sparse(values, i, j, (int8_t)code, error);
    values->codes[i * values->nodes + j] = (int8_t)code;
    return STATUS_OK;
}

static int compare_keys(const void *left, const void *right)
{
    const uint64_t a = ((const struct pair_codes *)left)->key,
                   b = ((const struct pair_codes *)right)->key;
    return (a > b) - (a < b);
}

static void sort(struct pair_values *values)
{
    for (size_t k = 0, count = 0; k < values->slots; k++)
        if (values->sparse[k].key)
            values->sparse[count++] = values->sparse[k];
    qsort(values->sparse, values->count, sizeof *values->sparse, compare_keys);
    values->is_sorted = true;
}

static bool next_sparse(struct pair_values *values, struct held_pair *pair)
{
    if (!values->is_sorted)
        sort(values);
    if (pair->visited == values->count)
        return false;
    const struct pair_codes found = values->sparse[pair->visited];
    const uint64_t key = found.key;
    *pair = (struct held_pair){.i = key & ((UINT64_C(1) << NODE_BITS) - 1),
                               .j = key >> NODE_BITS,
                               .forth = value_of(values, found.forth),
                               .back = value_of(values, found.back),
                               .code = found.forth,
                               .visited = pair->visited + 1};
    return true;
}

bool pair_values_next(struct pair_values *values, struct held_pair *pair)
{
    if (values->sparse)
        return next_sparse(values, pair);
    if (++pair->i >= pair->j) {
        pair->i = 0;
        pair->j++;
    }
    if (pair->j >= values->nodes)
        return false;
    pair->forth = pair_value(values, pair->i, pair->j);
    pair->back = pair_value(values, pair->j, pair->i);
    if (values->codes)
        pair->code = values->codes[pair->i * values->nodes + pair->j];
    return true;
}

void pair_values_settle(struct pair_values *values, const struct held_pair *pair, double value)
{
    const size_t forth = pair->i * values->nodes + pair->j,
                 back = pair->j * values->nodes + pair->i;
    if (values->reals) {
        values->reals[forth] = values->reals[back] = value;
    } else if (values->codes) {
        values->codes[forth] = values->codes[back] = (int8_t)code_of(values, value);
    } else {
        struct pair_codes *slot = &values->sparse[pair->visited - 1];
        slot->forth = slot->back = (int8_t)code_of(values, value);
    }
}
