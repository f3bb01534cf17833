/* Attributes and strings, for the reader's own files. */
#ifndef TRACE_READER_VALUES_H
#define TRACE_READER_VALUES_H

#include <hdf5.h>

/* The attribute of the object at `path`, or NaN if it is not there as one number. */
double trace_attribute_number(hid_t location, const char *path, const char *name);
/* The same for one string, or NULL. The caller frees it. */
char *trace_attribute_text(hid_t location, const char *path, const char *name);

#endif
