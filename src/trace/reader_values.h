/* Attributes and strings as HDF5 holds them. This is the lowest part of the reader: arrays build on
 * it, and labels and files on arrays. */
#ifndef TRACE_READER_VALUES_H
#define TRACE_READER_VALUES_H

#include <hdf5.h>
#include <stdbool.h>

/* The number of points of a dataspace, which is then closed. */
hssize_t trace_count_and_close(hid_t space);
/* `source` is an attribute or a dataset. */
bool trace_read_whole(hid_t source, hid_t type, void *values);
/* Copies its strings, whether their length is fixed or not. The caller frees them. */
bool trace_read_strings(hid_t source, hid_t type, size_t count, char **strings);

/* The attribute of the object at `path`, or NaN if it is not there as one number. */
double trace_attribute_number(hid_t location, const char *path, const char *name);
/* The same for one string, or NULL. The caller frees it. */
char *trace_attribute_text(hid_t location, const char *path, const char *name);

#endif
