#include "trace/reader_values.h"

#include "base/memory.h"
#include "trace/reader.h"

#include <hdf5_hl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static hssize_t count_and_close(hid_t space)
{
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    H5Sclose(space);
    return count;
}

static hid_t open_single_attribute(hid_t location, const char *path, const char *name)
{
    const hid_t attribute = H5Aopen_by_name(location, path, name, H5P_DEFAULT, H5P_DEFAULT);
    if (attribute < 0 || count_and_close(H5Aget_space(attribute)) == 1)
        return attribute;
    H5Aclose(attribute);
    return H5I_INVALID_HID;
}

double trace_attribute_number(hid_t location, const char *path, const char *name)
{
    const hid_t attribute = open_single_attribute(location, path, name);
    if (attribute < 0)
        return NAN;
    double value;
    if (H5Aread(attribute, H5T_NATIVE_DOUBLE, &value) < 0)
        value = NAN;
    H5Aclose(attribute);
    return value;
}

static bool read_whole(hid_t source, hid_t type, void *values)
{
    if (H5Iget_type(source) == H5I_ATTR)
        return H5Aread(source, type, values) >= 0;
    return H5Dread(source, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
}

/* Copies the strings of an attribute or dataset, whether their length is fixed or not. */
static bool read_strings(hid_t source, hid_t type, size_t count, char **strings)
{
    const bool is_variable = H5Tis_variable_str(type) > 0;
    const size_t size = is_variable ? sizeof(char *) : H5Tget_size(type);
    void *raw = memory_allocate(count, size);
    const bool was_read = raw && read_whole(source, type, raw);
    bool copied = was_read;
    for (size_t i = 0; was_read && i < count; i++) {
        if (is_variable) {
            char *string = ((char **)raw)[i];
            strings[i] = strdup(string ? string : "");
            H5free_memory(string);
        } else {
            strings[i] = strndup((char *)raw + i * size, size);
        }
        copied = copied && strings[i];
    }
    free(raw);
    return copied;
}

char *trace_attribute_text(hid_t location, const char *path, const char *name)
{
    const hid_t attribute = open_single_attribute(location, path, name);
    if (attribute < 0)
        return NULL;
    char *text = NULL;
    const hid_t type = H5Aget_type(attribute);
    if (H5Tget_class(type) == H5T_STRING)
        read_strings(attribute, type, 1, &text);
    H5Tclose(type);
    H5Aclose(attribute);
    return text;
}

/* Numbers the labels as `scale` does, or from 0 without one. */
static bool read_numbers(hid_t scale, struct trace_labels *labels)
{
    double *values = doubles_allocate(labels->count);
    bool done = values && (scale < 0 || read_whole(scale, H5T_NATIVE_DOUBLE, values));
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
    if (count_and_close(H5Dget_space(scale)) != (hssize_t)labels->count)
        return -1;
    const hid_t type = H5Dget_type(scale);
    const bool done = H5Tget_class(type) == H5T_STRING
                          ? read_strings(scale, type, labels->count, labels->items)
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
