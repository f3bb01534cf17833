#include "trace/chunk_writer.h"

#include "trace/disk.h"

#include <stdlib.h>

#define CAN_FIND_CHUNKS H5_VERSION_GE(1, 10, 5)

/* HDF5 walks a dataset's whole index to find one chunk. Beyond this many for a chain, that takes
 * longer than one process needs to write them all. */
enum {
    MOST_CHUNKS = 1 << 15
};

/* False unless its chunks are set aside as soon as it grows. */
static bool read_shapes(hid_t dataset, hsize_t *shape, hsize_t *chunk)
{
    for (int i = 0; i < MAX_AXES; i++)
        shape[i] = chunk[i] = 1;
    const hid_t space = H5Dget_space(dataset), list = H5Dget_create_plist(dataset);
    H5D_alloc_time_t time = H5D_ALLOC_TIME_ERROR;
    const bool is_plain = H5Pget_alloc_time(list, &time) >= 0 && time == H5D_ALLOC_TIME_EARLY &&
                          H5Pget_layout(list) == H5D_CHUNKED && H5Pget_nfilters(list) == 0 &&
                          H5Sget_simple_extent_ndims(space) <= MAX_AXES &&
                          H5Sget_simple_extent_dims(space, shape, NULL) >= 2 &&
                          H5Pget_chunk(list, MAX_AXES, chunk) >= 2;
    H5Pclose(list);
    H5Sclose(space);
    return is_plain && chunk[0] == 1 && chunk[3] == shape[3] && chunk[4] == shape[4];
}

static size_t chunks_along(const hsize_t *shape, const hsize_t *chunk, int axis)
{
    return (shape[axis] + chunk[axis] - 1) / chunk[axis];
}

bool chunk_writer_suits(hid_t dataset)
{
    hsize_t shape[MAX_AXES], chunk[MAX_AXES];
    return CAN_FIND_CHUNKS && read_shapes(dataset, shape, chunk) &&
           chunks_along(shape, chunk, 1) * chunks_along(shape, chunk, 2) <= MOST_CHUNKS;
}

void chunk_writer_create(struct chunk_writer *writer, struct netcdf *file, hid_t dataset,
                         int target)
{
    *writer = (struct chunk_writer){
        .file = file, .dataset = dataset, .target = target, .chain = SIZE_MAX};
    hsize_t shape[MAX_AXES];
    if (!read_shapes(dataset, shape, writer->chunk)) {
        netcdf_fail(file, "a dataset has no room for its draws");
        return;
    }
    const hid_t type = H5Dget_type(dataset);
    writer->number_size = H5Tget_size(type);
    H5Tclose(type);
    writer->width = shape[2] * shape[3] * shape[4];
    writer->band_width = writer->chunk[2] * shape[3] * shape[4];
    writer->bands = chunks_along(shape, writer->chunk, 2);
    writer->addresses = calloc(writer->bands, sizeof *writer->addresses);
    if (!writer->addresses)
        netcdf_fail(file, "out of memory");
}

void chunk_writer_free(struct chunk_writer *writer)
{
    free(writer->addresses);
}

static void look_up(struct chunk_writer *self, size_t chain, size_t first_draw)
{
    if (chain == self->chain && first_draw == self->first_draw)
        return;
    self->chain = chain;
    self->first_draw = first_draw;
    for (size_t band = 0; band < self->bands; band++) {
        hsize_t size = 0;
#if CAN_FIND_CHUNKS
        const hsize_t corner[MAX_AXES] = {chain, first_draw, band * self->chunk[2]};
        unsigned filters = 0;
        H5Dget_chunk_info_by_coord(self->dataset, corner, &filters, &self->addresses[band], &size);
#endif
        if (size != self->chunk[1] * self->band_width * self->number_size)
            netcdf_fail(self->file, "a dataset has no room for its draws");
    }
}

/* The sizes are those of netcdf_type: float64, int32 and int8. */
static void convert(const double *values, size_t count, size_t number_size, void *out)
{
    if (number_size == sizeof(double))
        memcpy(out, values, count * number_size);
    for (size_t i = 0; number_size == sizeof(int32_t) && i < count; i++)
        ((int32_t *)out)[i] = (int32_t)values[i];
    for (size_t i = 0; number_size == sizeof(int8_t) && i < count; i++)
        ((int8_t *)out)[i] = (int8_t)values[i];
}

/* The draws are all in the chunks that were looked up. */
static void write_bands(struct chunk_writer *self, size_t draw, size_t count, const double *values)
{
    const size_t row_size = self->band_width * self->number_size;
    unsigned char *rows = malloc(count * row_size);
    if (!rows) {
        netcdf_fail(self->file, "out of memory");
        return;
    }
    for (size_t band = 0; !self->file->failed && band < self->bands; band++) {
        const size_t first = band * self->band_width, left = self->width - first;
        if (left < self->band_width)
            memset(rows, 0, count * row_size);
        for (size_t i = 0; i < count; i++)
            convert(values + i * self->width + first,
                    left < self->band_width ? left : self->band_width, self->number_size,
                    rows + i * row_size);
        if (!disk_write_at(self->target, rows, count * row_size,
                           self->addresses[band] + (draw - self->first_draw) * row_size))
            netcdf_fail(self->file, strerror(errno));
    }
    free(rows);
}

void chunk_writer_write(struct chunk_writer *writer, struct slab slab, const double *values,
                        size_t size)
{
    if (size != slab.count[1] * writer->width)
        netcdf_fail(writer->file, "a dataset has the wrong shape");
    const size_t end = slab.start[1] + slab.count[1];
    for (size_t draw = slab.start[1], count = 0; !writer->file->failed && draw < end;
         draw += count) {
        look_up(writer, slab.start[0], draw - draw % writer->chunk[1]);
        const size_t chunk_end = writer->first_draw + writer->chunk[1];
        count = (end < chunk_end ? end : chunk_end) - draw;
        write_bands(writer, draw, count, values + (draw - slab.start[1]) * writer->width);
    }
}
