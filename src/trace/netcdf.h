/* Writes HDF5 in netCDF-4's conventions. The first failure is kept and later calls do no harm, so a
 * writer says what the file holds and asks for the outcome once, on closing it. */
#ifndef TRACE_NETCDF_H
#define TRACE_NETCDF_H

#include "base/error.h"

#include <hdf5.h>
#include <stdbool.h>
#include <stdint.h>

#define MAX_AXES 5

enum netcdf_access {
    NETCDF_CREATE,
    NETCDF_UPDATE,
    NETCDF_READ,
};

/* How a dataset is stored. In memory its values are doubles. */
enum netcdf_type {
    NETCDF_REAL,
    NETCDF_INTEGER,
    NETCDF_CODE, /* int8 */
    NETCDF_BOOLEAN,
};

/* It must stay where it is while it is open. */
struct netcdf {
    hid_t id;
    bool failed;
    char cause[256];
    H5E_auto2_t former_handler;
    void *former_context;
};

/* HDF5's own locks are left out: no file is written once it has a name that readers know. */
void netcdf_open(struct netcdf *file, const char *path, enum netcdf_access access);
/* A failure's message is the cause alone. */
enum status netcdf_close(struct netcdf *file, struct error *error);
void netcdf_fail(struct netcdf *file, const char *cause);

/* The caller closes it. */
hid_t netcdf_add_group(struct netcdf *file, const char *name);

/* Axes belong to a group. Adding one that is there already does nothing. Without labels its points
 * are numbered from 0. */
void netcdf_add_axis(struct netcdf *file, hid_t group, const char *name, size_t length,
                     char *const *labels);
/* An axis with no coordinates, which takes no space however long it is. */
void netcdf_add_bare_axis(struct netcdf *file, hid_t group, const char *name, size_t length);
/* An empty axis that can grow to any length. `expected` only guides the size of chunks. */
void netcdf_add_growing_axis(struct netcdf *file, hid_t group, const char *name, size_t expected);

/* `axes` ends with NULL. */
void netcdf_add_dataset(struct netcdf *file, hid_t group, const char *name, enum netcdf_type type,
                        const char *const *axes);
/* The same, but the second axis may be a growing one, of about that many points. */
void netcdf_add_growing_dataset(struct netcdf *file, hid_t group, const char *name,
                                enum netcdf_type type, const char *const *axes, size_t expected);
/* Adds a dataset on a bare axis of its own. */
void netcdf_add_bytes(struct netcdf *file, hid_t group, const char *name, const char *axis,
                      const void *bytes, size_t size);

/* These set an attribute of the object `name` under `place`, in place of any from before. */
void netcdf_set_text(hid_t place, const char *name, const char *attribute, const char *value);
void netcdf_set_integer(hid_t place, const char *name, const char *attribute, size_t value);
void netcdf_set_real(hid_t place, const char *name, const char *attribute, double value);

/* A part of a dataset: a range on each of its first two axes, and the whole of the others. */
struct slab {
    size_t start[2], count[2];
};

void netcdf_write(hid_t place, const char *name, hid_t memory_type, const void *values);
/* Makes the second axis that long. */
void netcdf_lengthen(hid_t dataset, size_t draws);
/* Lengthens the dataset if need be. `values` has `size` doubles, which must fill the slab. */
void netcdf_write_slab(struct netcdf *file, hid_t place, const char *name, struct slab slab,
                       const double *values, size_t size);

#endif
