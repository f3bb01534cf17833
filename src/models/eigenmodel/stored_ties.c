#include "models/eigenmodel/stored_ties.h"

#include "base/memory.h"

#include <stdlib.h>

#define GROUP "observed_data"

enum status stored_ties_read_names(struct trace_labels *names, const struct trace_file *file,
                                   struct error *error)
{
    *names = (struct trace_labels){0};
    struct trace_array array;
    enum status status = trace_array_open(&array, file, GROUP, "network", error);
    if (status == STATUS_OK)
        status = trace_labels_read(names, &array, 0, error);
    trace_array_close(&array);
    return status;
}

static enum status read_matrix(struct tie_rows *rows, const struct trace_array *array,
                               const struct state_layout *at, int8_t unlisted, struct error *error)
{
    const size_t n = at->nodes;
    if (array->axis_count != 2 || array->shape[0] != n || array->shape[1] != n)
        return TRACE_DAMAGED(array, error);
    int8_t *levels = memory_allocate(n, n);
    enum status status = levels ? trace_array_codes(array, levels, error) : OUT_OF_MEMORY(error);
    for (size_t k = 0; status == STATUS_OK && k < n * n; k++)
        if (levels[k] < PAIR_UNOBSERVED || levels[k] > (int)at->gap_count + 1)
            status = TRACE_DAMAGED(array, error);
    if (status == STATUS_OK)
        status = tie_rows_from_matrix(rows, n, levels, unlisted, error);
    free(levels);
    return status;
}

static enum status read_ties(struct tie_rows *rows, const struct trace_file *file, const char *name,
                             const struct state_layout *at, int8_t unlisted, struct error *error)
{
    *rows = (struct tie_rows){0};
    struct trace_array array;
    enum status status = trace_array_open(&array, file, GROUP, name, error);
    if (status == STATUS_OK)
        status = read_matrix(rows, &array, at, unlisted, error);
    trace_array_close(&array);
    return status;
}

enum status stored_ties_read_network(struct tie_rows *rows, const struct trace_file *file,
                                     const struct state_layout *at, struct error *error)
{
    return read_ties(rows, file, "network", at, 0, error);
}

enum status stored_ties_read_held_out(struct tie_rows *rows, const struct trace_file *file,
                                      const struct state_layout *at, struct error *error)
{
    return read_ties(rows, file, "held_out", at, PAIR_UNOBSERVED, error);
}

bool stored_ties_has_held_out(const struct trace_file *file)
{
    return trace_file_has(file, GROUP, "held_out");
}
