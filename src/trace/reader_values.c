#include "trace/reader_values.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

hssize_t trace_count_and_close(hid_t space)
{
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    H5Sclose(space);
    return count;
}

static hid_t open_single_attribute(hid_t location, const char *path, const char *name)
{
    const hid_t attribute = H5Aopen_by_name(location, path, name, H5P_DEFAULT, H5P_DEFAULT);
    if (attribute < 0 || trace_count_and_close(H5Aget_space(attribute)) == 1)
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

bool trace_read_whole(hid_t source, hid_t type, void *values)
{
    if (H5Iget_type(source) == H5I_ATTR)
        return H5Aread(source, type, values) >= 0;
    return H5Dread(source, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
}

bool trace_read_strings(hid_t source, hid_t type, size_t count, char **strings)
{
    const bool is_variable = H5Tis_variable_str(type) > 0;
    const size_t size = is_variable ? sizeof(char *) : H5Tget_size(type);
    void *raw = memory_allocate(count, size);
    const bool was_read = raw && trace_read_whole(source, type, raw);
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
        trace_read_strings(attribute, type, 1, &text);
    H5Tclose(type);
    H5Aclose(attribute);
    return text;
}
