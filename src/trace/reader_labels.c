#include "trace/reader.h"

#include "base/memory.h"
#include "trace/reader_values.h"

#include <hdf5_hl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Numbers the labels as `scale` does, or from 0 without one. */
static bool read_numbers(hid_t scale, struct trace_labels *labels)
{
    double *values = doubles_allocate(labels->count);
    bool done = values && (scale < 0 || trace_read_whole(scale, H5T_NATIVE_DOUBLE, values));
    for (size_t i = 0; done && i < labels->count; i++) {
        char number[32];
        snprintf(number, sizeof number, "%.17g", scale < 0 ? (double)i : values[i]);
        labels->items[i] = strdup(number);
        done = labels->items[i] != NULL;
    }
    free(values);
    return done;
}

static herr_t read_scale(hid_t dataset, unsigned axis, hid_t scale, void *data)
{
    (void)dataset;
    (void)axis;
    struct trace_labels *labels = data;
    if (trace_count_and_close(H5Dget_space(scale)) != (hssize_t)labels->count)
        return -1;
    const hid_t type = H5Dget_type(scale);
    const bool done = H5Tget_class(type) == H5T_STRING
                          ? trace_read_strings(scale, type, labels->count, labels->items)
                          : read_numbers(scale, labels);
    H5Tclose(type);
    return done ? 1 : -1;
}

enum status trace_labels_read(struct trace_labels *labels, const struct trace_array *array,
                              size_t axis, struct error *error)
{
    *labels = (struct trace_labels){memory_allocate(array->shape[axis], sizeof(char *)), 0};
    if (!labels->items)
        return OUT_OF_MEMORY(error);
    labels->count = array->shape[axis];
    if (H5DSis_scale(array->id) > 0)
        return read_scale(array->id, 0, array->id, labels) > 0 ? STATUS_OK
                                                               : TRACE_DAMAGED(array, error);
    if (H5DSget_num_scales(array->id, (unsigned)axis) <= 0)
        return read_numbers(H5I_INVALID_HID, labels) ? STATUS_OK : OUT_OF_MEMORY(error);
    if (H5DSiterate_scales(array->id, (unsigned)axis, NULL, read_scale, labels) <= 0)
        return TRACE_DAMAGED(array, error);
    return STATUS_OK;
}

void trace_labels_free(struct trace_labels *labels)
{
    for (size_t i = 0; i < labels->count; i++)
        free(labels->items[i]);
    free(labels->items);
    *labels = (struct trace_labels){0};
}
