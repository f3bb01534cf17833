#include "trace/netcdf.h"

#include <hdf5_hl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    USUAL_CHUNK = 1 << 18, /* bytes */
    LARGEST_CHUNK = 1 << 22,
    SMALLEST_CHUNK = 1 << 11, /* so that a short run can be extended to a long one */
    CHUNK_WIDTH = 256,        /* numbers in a draw */
    CREATION_ORDER = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED,
};

void netcdf_fail(struct netcdf *file, const char *cause)
{
    if (!file->failed)
        snprintf(file->cause, sizeof file->cause, "%s", cause);
    file->failed = true;
}

/* HDF5 buries errno in the text of its innermost error. */
static herr_t keep_innermost(unsigned depth, const H5E_error2_t *entry, void *file)
{
    static const char mark[] = "errno = ";
    const char *number = strstr(entry->desc, mark);
    if (depth == 0)
        netcdf_fail(file,
                    number ? strerror((int)strtol(number + strlen(mark), NULL, 10)) : entry->desc);
    return 0;
}

static herr_t on_error(hid_t stack, void *file)
{
    H5Ewalk2(stack, H5E_WALK_UPWARD, keep_innermost, file);
    netcdf_fail(file, "HDF5 failed");
    return 0;
}

/* netCDF lists things in their order of creation. Without times, equal runs give equal files. */
static hid_t creation_list(hid_t kind)
{
    const hid_t list = H5Pcreate(kind);
    H5Pset_obj_track_times(list, false);
    H5Pset_attr_creation_order(list, CREATION_ORDER);
    if (kind != H5P_DATASET_CREATE)
        H5Pset_link_creation_order(list, CREATION_ORDER);
    return list;
}

void netcdf_open(struct netcdf *file, const char *path, enum netcdf_access access)
{
    *file = (struct netcdf){0};
    H5Eget_auto2(H5E_DEFAULT, &file->former_handler, &file->former_context);
    H5Eset_auto2(H5E_DEFAULT, on_error, file);
    const hid_t list = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_libver_bounds(list, H5F_LIBVER_V18, H5F_LIBVER_V18);
    H5Pset_cache(list, 0, 0, 0, 0); /* each number is written once */
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
    H5Pset_file_locking(list, false, true);
#endif
    if (access == NETCDF_UPDATE) /* see chunk_writer.h */
        H5Pset_alignment(list, SMALLEST_CHUNK, (hsize_t)sysconf(_SC_PAGESIZE));
    if (access == NETCDF_CREATE) {
        const hid_t creation = creation_list(H5P_FILE_CREATE);
        file->id = H5Fcreate(path, H5F_ACC_TRUNC, creation, list);
        H5Pclose(creation);
    } else {
        file->id = H5Fopen(path, access == NETCDF_UPDATE ? H5F_ACC_RDWR : H5F_ACC_RDONLY, list);
    }
    H5Pclose(list);
}

enum status netcdf_close(struct netcdf *file, struct error *error)
{
    H5Fclose(file->id);
    H5Eset_auto2(H5E_DEFAULT, file->former_handler, file->former_context);
    return file->failed ? FAILED(error, "%s", file->cause) : STATUS_OK;
}

hid_t netcdf_add_group(struct netcdf *file, const char *name)
{
    const hid_t list = creation_list(H5P_GROUP_CREATE);
    const hid_t group = H5Gcreate2(file->id, name, H5P_DEFAULT, list, H5P_DEFAULT);
    H5Pclose(list);
    return group;
}

static hid_t text_type(void)
{
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, H5T_VARIABLE);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

static void set_attribute(hid_t place, const char *name, const char *attribute, hid_t type,
                          const void *value)
{
    const hid_t object = H5Oopen(place, name, H5P_DEFAULT), space = H5Screate(H5S_SCALAR);
    const hid_t id = H5Aexists(object, attribute) > 0
                         ? H5Aopen(object, attribute, H5P_DEFAULT)
                         : H5Acreate2(object, attribute, type, space, H5P_DEFAULT, H5P_DEFAULT);
    H5Awrite(id, type, value);
    H5Aclose(id);
    H5Sclose(space);
    H5Oclose(object);
}

void netcdf_set_text(hid_t place, const char *name, const char *attribute, const char *value)
{
    const hid_t type = text_type();
    set_attribute(place, name, attribute, type, &value);
    H5Tclose(type);
}

void netcdf_set_integer(hid_t place, const char *name, const char *attribute, size_t value)
{
    const int64_t number = (int64_t)value;
    set_attribute(place, name, attribute, H5T_NATIVE_INT64, &number);
}

void netcdf_set_real(hid_t place, const char *name, const char *attribute, double value)
{
    set_attribute(place, name, attribute, H5T_NATIVE_DOUBLE, &value);
}

/* `chunk` is NULL for a dataset that cannot grow. */
static hid_t create_dataset(hid_t group, const char *name, hid_t type, int rank,
                            const hsize_t *shape, const hsize_t *limit, const hsize_t *chunk)
{
    const hid_t space = H5Screate_simple(rank, shape, limit);
    const hid_t list = creation_list(H5P_DATASET_CREATE);
    if (chunk) {
        H5Pset_chunk(list, rank, chunk);
        H5Pset_alloc_time(list, H5D_ALLOC_TIME_EARLY);
        H5Pset_fill_time(list, H5D_FILL_TIME_NEVER);
    }
    const hid_t dataset = H5Dcreate2(group, name, type, space, H5P_DEFAULT, list, H5P_DEFAULT);
    H5Pclose(list);
    H5Sclose(space);
    return dataset;
}

static void close_as_axis(struct netcdf *file, hid_t dataset, const char *name)
{
    if (H5DSset_scale(dataset, name) < 0)
        netcdf_fail(file, "cannot make a dimension scale");
    H5Dclose(dataset);
}

void netcdf_add_axis(struct netcdf *file, hid_t group, const char *name, size_t length,
                     char *const *labels)
{
    if (H5Lexists(group, name, H5P_DEFAULT) != 0)
        return;
    int64_t *numbers = malloc((length + 1) * sizeof *numbers);
    if (!numbers) {
        netcdf_fail(file, "out of memory");
        return;
    }
    for (size_t i = 0; i < length; i++)
        numbers[i] = (int64_t)i;
    const hid_t type = labels ? text_type() : H5Tcopy(H5T_NATIVE_INT64);
    close_as_axis(file, create_dataset(group, name, type, 1, &(hsize_t){length}, NULL, NULL), name);
    netcdf_write(group, name, type, labels ? (const void *)labels : numbers);
    H5Tclose(type);
    free(numbers);
}

void netcdf_add_bare_axis(struct netcdf *file, hid_t group, const char *name, size_t length)
{
    char mark[96];
    snprintf(mark, sizeof mark, "This is a netCDF dimension but not a netCDF variable.%10zu",
             length);
    const hsize_t shape = length;
    close_as_axis(file, create_dataset(group, name, H5T_IEEE_F32BE, 1, &shape, NULL, NULL), mark);
}

/* The draws in a chunk: an even share of those expected, so that little of the last is empty. */
static hsize_t chunk_draws(size_t expected, size_t draw_bytes, size_t most_bytes)
{
    const size_t chunks = 1 + expected * draw_bytes / most_bytes;
    const size_t share = (expected + chunks - 1) / chunks;
    return share * draw_bytes < SMALLEST_CHUNK ? 1 + SMALLEST_CHUNK / draw_bytes : share;
}

void netcdf_add_growing_axis(struct netcdf *file, hid_t group, const char *name, size_t expected)
{
    const hsize_t shape = 0, limit = H5S_UNLIMITED,
                  chunk = chunk_draws(expected, sizeof(int64_t), USUAL_CHUNK);
    close_as_axis(file, create_dataset(group, name, H5T_STD_I64LE, 1, &shape, &limit, &chunk),
                  name);
}

/* A chunk holds one chain, some draws, and a band of the third axis. Bands let a reader take a few
 * columns over all the draws without reading the others. */
static void choose_chunk(size_t expected, hid_t type, int rank, const hsize_t *shape,
                         hsize_t *chunk)
{
    hsize_t width = 1;
    for (int i = rank - 1; i >= 2; i--) {
        const hsize_t bands = i == 2 ? 1 + width * shape[i] / CHUNK_WIDTH : 1;
        chunk[i] = shape[i] > bands ? (shape[i] + bands - 1) / bands : 1;
        width *= chunk[i];
    }
    chunk[0] = 1;
    /* Many chains get larger chunks of their wide variables, so that these stay quick to find. */
    const size_t draw_bytes = width * H5Tget_size(type);
    const double large =
        fmin(LARGEST_CHUNK, fmin(shape[0] * USUAL_CHUNK / 4.0, 2048.0 * draw_bytes));
    chunk[1] = chunk_draws(expected, draw_bytes, (size_t)fmax(USUAL_CHUNK, large));
}

static void add_on_axes(struct netcdf *file, hid_t group, const char *name, hid_t type,
                        const char *const *axes, size_t expected)
{
    hid_t scales[MAX_AXES];
    hsize_t shape[MAX_AXES] = {0}, limit[MAX_AXES] = {0}, chunk[MAX_AXES] = {0};
    int rank = 0;
    for (; axes[rank]; rank++) {
        scales[rank] = H5Dopen2(group, axes[rank], H5P_DEFAULT);
        const hid_t space = H5Dget_space(scales[rank]);
        H5Sget_simple_extent_dims(space, &shape[rank], &limit[rank]);
        H5Sclose(space);
    }
    const bool grows = rank > 1 && limit[1] == H5S_UNLIMITED;
    if (grows)
        choose_chunk(expected, type, rank, shape, chunk);
    const hid_t dataset =
        create_dataset(group, name, type, rank, shape, limit, grows ? chunk : NULL);
    for (int i = 0; i < rank; i++) {
        if (H5DSattach_scale(dataset, scales[i], (unsigned)i) < 0)
            netcdf_fail(file, "cannot attach a dimension scale");
        H5Dclose(scales[i]);
    }
    H5Dclose(dataset);
}

void netcdf_add_growing_dataset(struct netcdf *file, hid_t group, const char *name,
                                enum netcdf_type type, const char *const *axes, size_t expected)
{
    const hid_t stored[] = {
        [NETCDF_REAL] = H5T_IEEE_F64LE,
        [NETCDF_INTEGER] = H5T_STD_I32LE,
        [NETCDF_CODE] = H5T_STD_I8LE,
        [NETCDF_BOOLEAN] = H5T_STD_I8LE,
    };
    add_on_axes(file, group, name, stored[type], axes, expected);
    if (type == NETCDF_BOOLEAN)
        netcdf_set_text(group, name, "dtype", "bool");
}

void netcdf_add_dataset(struct netcdf *file, hid_t group, const char *name, enum netcdf_type type,
                        const char *const *axes)
{
    netcdf_add_growing_dataset(file, group, name, type, axes, 0);
}

void netcdf_add_bytes(struct netcdf *file, hid_t group, const char *name, const char *axis,
                      const void *bytes, size_t size)
{
    netcdf_add_bare_axis(file, group, axis, size);
    add_on_axes(file, group, name, H5T_STD_U8LE, (const char *[]){axis, NULL}, 0);
    netcdf_write(group, name, H5T_NATIVE_UINT8, bytes);
}

void netcdf_write(hid_t place, const char *name, hid_t memory_type, const void *values)
{
    const hid_t dataset = H5Dopen2(place, name, H5P_DEFAULT);
    H5Dwrite(dataset, memory_type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values);
    H5Dclose(dataset);
}

/* Returns the dataset's rank, and leaves the slab's shape in `count`. */
static int make_room(hid_t dataset, struct slab slab, hsize_t *start, hsize_t *count)
{
    hsize_t shape[H5S_MAX_RANK];
    const hid_t space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_dims(space, shape, NULL);
    H5Sclose(space);
    bool grows = false;
    for (int i = 0; i < rank; i++) {
        start[i] = i < 2 ? slab.start[i] : 0;
        count[i] = i < 2 ? slab.count[i] : shape[i];
        if (start[i] + count[i] > shape[i]) {
            shape[i] = start[i] + count[i];
            grows = true;
        }
    }
    if (grows)
        H5Dset_extent(dataset, shape);
    return rank;
}

void netcdf_lengthen(hid_t dataset, size_t draws)
{
    hsize_t start[H5S_MAX_RANK], count[H5S_MAX_RANK];
    make_room(dataset, (struct slab){.count = {0, draws}}, start, count);
}

void netcdf_write_slab(struct netcdf *file, hid_t place, const char *name, struct slab slab,
                       const double *values, size_t size)
{
    if (file->failed || size == 0)
        return;
    hsize_t start[H5S_MAX_RANK] = {0}, count[H5S_MAX_RANK] = {0};
    const hid_t dataset = H5Dopen2(place, name, H5P_DEFAULT);
    const int rank = make_room(dataset, slab, start, count);
    const hid_t part = H5Dget_space(dataset), memory = H5Screate_simple(rank, count, NULL);
    H5Sselect_hyperslab(part, H5S_SELECT_SET, start, NULL, count, NULL);
    if (H5Sget_simple_extent_npoints(memory) == (hssize_t)size)
        H5Dwrite(dataset, H5T_NATIVE_DOUBLE, memory, part, H5P_DEFAULT, values);
    else
        netcdf_fail(file, "a dataset has the wrong shape");
    H5Sclose(memory);
    H5Sclose(part);
    H5Dclose(dataset);
}
