#include "input/network/tie_rows.h"

#include "base/memory.h"
#include "input/bounds.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 256
};

static enum status resize(struct tie_rows *rows, size_t capacity, struct error *error)
{
    uint32_t *partners = realloc(rows->partners, capacity * sizeof *partners);
    if (!partners)
        return OUT_OF_MEMORY(error);
    rows->partners = partners;
    int8_t *levels = realloc(rows->levels, capacity);
    if (!levels)
        return OUT_OF_MEMORY(error);
    rows->levels = levels;
    rows->capacity = capacity;
    return STATUS_OK;
}

enum status tie_rows_begin(struct tie_rows *rows, size_t nodes, int8_t unlisted,
                           struct error *error)
{
    *rows = (struct tie_rows){
        .nodes = nodes, .starts = memory_allocate(nodes + 1, sizeof(size_t)), .unlisted = unlisted};
    return rows->starts ? resize(rows, FIRST_CAPACITY, error) : OUT_OF_MEMORY(error);
}

/* Until the rows are finished, starts[i + 1] counts the entries of row i. */
enum status tie_rows_add(struct tie_rows *rows, size_t i, size_t j, int8_t level,
                         struct error *error)
{
    if (level == rows->unlisted)
        return STATUS_OK;
    if (rows->count == MAX_LISTED_PAIRS)
        return BAD_INPUT(error,
                         "more than %zu pairs are edges or unobserved, which is the limit because "
                         "each takes memory; take a part of the network",
                         MAX_LISTED_PAIRS);
    if (rows->count == rows->capacity)
        TRY(resize(rows, 2 * rows->capacity, error));
    rows->partners[rows->count] = (uint32_t)j;
    rows->levels[rows->count++] = level;
    rows->starts[i + 1]++;
    return STATUS_OK;
}

/* Moves each row up to leave room for its part above the diagonal, and says where that begins. */
static void spread(struct tie_rows *rows, size_t *ends)
{
    for (size_t k = 0; k < rows->count; k++)
        ends[rows->partners[k]]++;
    size_t source = rows->count, end = 2 * rows->count;
    for (size_t i = rows->nodes; i-- > 0;) {
        const size_t below = rows->starts[i + 1];
        rows->starts[i + 1] = end;
        ends[i] = end - ends[i];
        end = ends[i] - below;
        source -= below;
        memmove(rows->partners + end, rows->partners + source, below * sizeof *rows->partners);
        memmove(rows->levels + end, rows->levels + source, below);
    }
    rows->count *= 2;
}

enum status tie_rows_finish(struct tie_rows *rows, struct error *error)
{
    TRY(resize(rows, 2 * rows->count + 1, error));
    size_t *ends = memory_allocate(rows->nodes, sizeof *ends);
    if (!ends)
        return OUT_OF_MEMORY(error);
    spread(rows, ends);
    for (size_t i = 0; i < rows->nodes; i++) {
        for (size_t k = rows->starts[i]; k < ends[i]; k++) {
            const size_t place = ends[rows->partners[k]]++;
            rows->partners[place] = (uint32_t)i;
            rows->levels[place] = rows->levels[k];
        }
    }
    free(ends);
    return STATUS_OK;
}

enum status tie_rows_from_matrix(struct tie_rows *rows, size_t nodes, const int8_t *matrix,
                                 int8_t unlisted, struct error *error)
{
    TRY(tie_rows_begin(rows, nodes, unlisted, error));
    for (size_t i = 1; i < nodes; i++)
        for (size_t j = 0; j < i; j++)
            TRY(tie_rows_add(rows, i, j, matrix[i * nodes + j], error));
    return tie_rows_finish(rows, error);
}

enum status tie_rows_edit(struct tie_rows *rows, tie_editor *edit, void *context,
                          struct error *error)
{
    struct tie_rows edited = {0};
    int8_t *levels = memory_allocate(rows->nodes, 1);
    enum status status =
        levels ? tie_rows_begin(&edited, rows->nodes, rows->unlisted, error) : OUT_OF_MEMORY(error);
    for (size_t i = 1; status == STATUS_OK && i < rows->nodes; i++) {
        tie_rows_expand(rows, i, 0, i, levels);
        status = edit(context, i, levels, error);
        for (size_t j = 0; status == STATUS_OK && j < i; j++)
            status = tie_rows_add(&edited, i, j, levels[j], error);
    }
    if (status == STATUS_OK)
        status = tie_rows_finish(&edited, error);
    free(levels);
    tie_rows_free(status == STATUS_OK ? rows : &edited);
    if (status == STATUS_OK)
        *rows = edited;
    return status;
}

void tie_rows_free(struct tie_rows *rows)
{
    free(rows->starts);
    free(rows->partners);
    free(rows->levels);
    *rows = (struct tie_rows){0};
}

size_t tie_rows_seek(const struct tie_rows *rows, size_t i, size_t j)
{
    size_t low = rows->starts[i], high = rows->starts[i + 1];
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (rows->partners[middle] < j)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int8_t tie_rows_level(const struct tie_rows *rows, size_t i, size_t j)
{
    if (i == j)
        return PAIR_UNOBSERVED;
    const size_t k = tie_rows_seek(rows, i, j);
    return k < rows->starts[i + 1] && rows->partners[k] == j ? rows->levels[k] : rows->unlisted;
}

void tie_rows_expand(const struct tie_rows *rows, size_t i, size_t first, size_t end,
                     int8_t *levels)
{
    memset(levels, rows->unlisted, end - first);
    if (first <= i && i < end)
        levels[i - first] = PAIR_UNOBSERVED;
    const size_t last = rows->starts[i + 1];
    for (size_t k = tie_rows_seek(rows, i, first); k < last && rows->partners[k] < end; k++)
        levels[rows->partners[k] - first] = rows->levels[k];
}

uint64_t tie_rows_checksum(const struct tie_rows *rows, uint64_t sum,
                           uint64_t (*add)(uint64_t sum, const void *bytes, size_t count))
{
    const size_t n = rows->nodes;
    if (n > MAX_MATRIX_NODES) {
        sum = add(sum, rows->starts, n * sizeof *rows->starts);
        sum = add(sum, rows->partners, rows->count * sizeof *rows->partners);
        return add(sum, rows->levels, rows->count);
    }
    int8_t levels[MAX_MATRIX_NODES];
    for (size_t i = 0; i < n; i++) {
        tie_rows_expand(rows, i, 0, n, levels);
        sum = add(sum, levels, n);
    }
    return sum;
}
