#include "models/eigenmodel/stored_ties.h"

#include "base/memory.h"
#include "input/bounds.h"

#include <stdio.h>
#include <stdlib.h>

#define GROUP "observed_data"

enum status stored_ties_read_names(struct trace_labels *names, const struct trace_file *file,
                                   struct error *error)
{
    *names = (struct trace_labels){0};
    struct trace_array array;
    enum status status = trace_array_open(&array, file, GROUP, "node", error);
    if (status == STATUS_OK && (array.axis_count != 1 || array.shape[0] > MAX_NODES))
        status = TRACE_DAMAGED(&array, error);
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

/* The layout of trace/observed_data.h. */
enum {
    EARLIER,
    LATER,
    LEVEL,
    COLUMNS
};

struct stored_list {
    struct trace_array arrays[COLUMNS];
    int32_t *values[COLUMNS];
};

static enum status read_column(struct stored_list *list, size_t column,
                               const struct trace_file *file, const char *name, struct error *error)
{
    static const char *const endings[] = {"node", "other_node", "level"};
    struct trace_array *array = &list->arrays[column];
    char dataset[64];
    snprintf(dataset, sizeof dataset, "%s_%s", name, endings[column]);
    TRY(trace_array_open(array, file, GROUP, dataset, error));
    if (array->axis_count != 1 || array->shape[0] != list->arrays[0].shape[0] ||
        array->shape[0] > MAX_LISTED_PAIRS)
        return TRACE_DAMAGED(array, error);
    list->values[column] = memory_allocate(array->shape[0], sizeof(int32_t));
    return list->values[column] ? trace_array_integers(array, list->values[column], error)
                                : OUT_OF_MEMORY(error);
}

static enum status take_list(struct tie_rows *rows, const struct stored_list *list,
                             const struct state_layout *at, int8_t unlisted, struct error *error)
{
    TRY(tie_rows_begin(rows, at->nodes, unlisted, error));
    for (size_t k = 0, last = 0; k < list->arrays[0].shape[0]; k++) {
        const size_t j = (uint32_t)list->values[EARLIER][k], i = (uint32_t)list->values[LATER][k];
        const int32_t level = list->values[LEVEL][k];
        if (i >= at->nodes)
            return TRACE_DAMAGED(&list->arrays[LATER], error);
        if (j >= i || i * at->nodes + j <= last)
            return TRACE_DAMAGED(&list->arrays[EARLIER], error);
        if (level < PAIR_UNOBSERVED || level > (int)at->gap_count + 1)
            return TRACE_DAMAGED(&list->arrays[LEVEL], error);
        last = i * at->nodes + j;
        TRY(tie_rows_add(rows, i, j, (int8_t)level, error));
    }
    return tie_rows_finish(rows, error);
}

static enum status read_list(struct tie_rows *rows, const struct trace_file *file, const char *name,
                             const struct state_layout *at, int8_t unlisted, struct error *error)
{
    struct stored_list list = {0};
    enum status status = STATUS_OK;
    for (size_t column = 0; status == STATUS_OK && column < COLUMNS; column++)
        status = read_column(&list, column, file, name, error);
    if (status == STATUS_OK)
        status = take_list(rows, &list, at, unlisted, error);
    for (size_t column = 0; column < COLUMNS; column++) {
        trace_array_close(&list.arrays[column]);
        free(list.values[column]);
    }
    return status;
}

static enum status read_ties(struct tie_rows *rows, const struct trace_file *file, const char *name,
                             const struct state_layout *at, int8_t unlisted, struct error *error)
{
    *rows = (struct tie_rows){0};
    if (trace_file_has(file, GROUP, "network_pair"))
        return read_list(rows, file, name, at, unlisted, error);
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
    return trace_file_has(file, GROUP, "held_out") || trace_file_has(file, GROUP, "held_out_level");
}
