#include "trace/reader.h"

#include "base/memory.h"
#include "trace/reader_values.h"
#include "trace/record_layout.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    BLOCK_NUMBERS = 1 << 14,
    WIDEST_CACHED = 1 << 10, /* numbers in a row */
};

void trace_array_blame(const struct trace_array *array, struct error *error)
{
    error_write(error, "%s: %s is missing or damaged", array->file->name, array->name);
}

static bool read_extent(struct trace_array *array)
{
    const hid_t space = H5Dget_space(array->id);
    const int axis_count = H5Sget_simple_extent_ndims(space);
    hsize_t shape[TRACE_ARRAY_AXES];
    const bool fits = axis_count >= 1 && axis_count <= TRACE_ARRAY_AXES &&
                      H5Sget_simple_extent_dims(space, shape, NULL) >= 0;
    H5Sclose(space);
    if (!fits)
        return false;
    array->axis_count = (size_t)axis_count;
    array->width = 1;
    for (size_t axis = 0; axis < array->axis_count; axis++) {
        array->shape[axis] = array->count[axis] = shape[axis];
        if (axis >= 2 && __builtin_mul_overflow(array->width, shape[axis], &array->width))
            return false;
    }
    return array->width > 0;
}

enum status trace_array_open(struct trace_array *array, const struct trace_file *file,
                             const char *group, const char *name, struct error *error)
{
    *array = (struct trace_array){.file = file,
                                  .stride = strcmp(group, THINNED_GROUP) == 0 ? file->stride : 1};
    snprintf(array->name, sizeof array->name, "/%s/%s", group, name);
    array->id = H5Dopen2(file->id, array->name, H5P_DEFAULT);
    if (array->id < 0 || !read_extent(array))
        return TRACE_DAMAGED(array, error);
    array->is_identified = trace_attribute_number(array->id, ".", "identified") != 0;
    return STATUS_OK;
}

enum status trace_array_open_draws(struct trace_array *array, const struct trace_file *file,
                                   const char *group, const char *name, size_t width,
                                   struct error *error)
{
    TRY(trace_array_open(array, file, group, name, error));
    if (array->shape[0] != file->chains ||
        array->shape[1] != kept_count(file->draws, array->stride) || array->width != width)
        return TRACE_DAMAGED(array, error);
    return STATUS_OK;
}

void trace_array_close(struct trace_array *array)
{
    if (array->id > 0)
        H5Dclose(array->id);
    free(array->block);
    *array = (struct trace_array){0};
}

void trace_array_narrow(struct trace_array *array, size_t axis, size_t first, size_t count)
{
    array->width = array->width / array->count[axis] * count;
    array->first[axis] = first;
    array->count[axis] = count;
    free(array->block);
    array->block = NULL;
    array->block_count = 0;
}

static bool read_block(struct trace_array *array, size_t chain, size_t draw, size_t rows)
{
    hsize_t first[TRACE_ARRAY_AXES] = {chain, draw}, count[TRACE_ARRAY_AXES] = {1, rows};
    for (size_t axis = 2; axis < array->axis_count; axis++) {
        first[axis] = array->first[axis];
        count[axis] = array->count[axis];
    }
    const hid_t stored = H5Dget_space(array->id);
    const hid_t memory = H5Screate_simple((int)array->axis_count, count, NULL);
    const bool done =
        H5Sselect_hyperslab(stored, H5S_SELECT_SET, first, NULL, count, NULL) >= 0 &&
        H5Dread(array->id, H5T_NATIVE_DOUBLE, memory, stored, H5P_DEFAULT, array->block) >= 0;
    H5Sclose(memory);
    H5Sclose(stored);
    return done;
}

/* A wide row lies in many chunks, and the cache would load all of each for the few draws of a
 * block. */
static void bypass_cache(struct trace_array *array)
{
    const hid_t access = H5Pcreate(H5P_DATASET_ACCESS);
    H5Pset_chunk_cache(access, 1, 0, 1);
    H5Dclose(array->id);
    array->id = H5Dopen2(array->file->id, array->name, access);
    H5Pclose(access);
}

static enum status load_block(struct trace_array *array, size_t chain, size_t draw,
                              struct error *error)
{
    if (chain >= array->shape[0] || draw >= array->shape[1])
        return TRACE_DAMAGED(array, error);
    size_t rows = BLOCK_NUMBERS / array->width + 1;
    if (rows > array->shape[1])
        rows = array->shape[1];
    if (!array->block && array->width > WIDEST_CACHED)
        bypass_cache(array);
    if (!array->block)
        array->block = doubles_allocate(rows * array->width);
    if (!array->block)
        return OUT_OF_MEMORY(error);
    if (rows > array->shape[1] - draw)
        rows = array->shape[1] - draw;
    array->block_count = 0;
    if (!read_block(array, chain, draw, rows))
        return TRACE_DAMAGED(array, error);
    array->block_chain = chain;
    array->block_first = draw;
    array->block_count = rows;
    return STATUS_OK;
}

enum status trace_array_row(struct trace_array *array, size_t chain, size_t draw,
                            const double **row, struct error *error)
{
    if (chain != array->block_chain || draw < array->block_first ||
        draw >= array->block_first + array->block_count)
        TRY(load_block(array, chain, draw, error));
    *row = array->block + (draw - array->block_first) * array->width;
    return STATUS_OK;
}

enum status trace_array_codes(const struct trace_array *array, int8_t *codes, struct error *error)
{
    if (H5Dread(array->id, H5T_NATIVE_INT8, H5S_ALL, H5S_ALL, H5P_DEFAULT, codes) < 0)
        return TRACE_DAMAGED(array, error);
    return STATUS_OK;
}

enum status trace_array_integers(const struct trace_array *array, int32_t *integers,
                                 struct error *error)
{
    if (H5Dread(array->id, H5T_NATIVE_INT32, H5S_ALL, H5S_ALL, H5P_DEFAULT, integers) < 0)
        return TRACE_DAMAGED(array, error);
    return STATUS_OK;
}

enum status trace_array_reals(const struct trace_array *array, double *reals, struct error *error)
{
    if (H5Dread(array->id, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, reals) < 0)
        return TRACE_DAMAGED(array, error);
    return STATUS_OK;
}
