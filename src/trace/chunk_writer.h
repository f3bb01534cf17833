/* Writes draws straight into the chunks that HDF5 has set aside for them, so that many processes
 * can fill one file at once with no parallel HDF5. They only read the file's structure. A chunk
 * holds one chain and begins on a page, so no two of them write to the same page, which NFS would
 * not survive. A failure is the file's, as in netcdf.h. */
#ifndef TRACE_CHUNK_WRITER_H
#define TRACE_CHUNK_WRITER_H

#include "trace/netcdf.h"

/* All zeros may be freed. */
struct chunk_writer {
    struct netcdf *file;
    hid_t dataset;
    int target;
    size_t number_size;
    hsize_t chunk[MAX_AXES];
    size_t width, band_width, bands; /* of a draw, in numbers; a chunk holds one band */
    size_t chain, first_draw;        /* of the chunks that were looked up last */
    haddr_t *addresses;              /* and where they are, one for each band */
};

/* Whether all of a dataset's chunks are set aside, and are few enough to look up. */
bool chunk_writer_suits(hid_t dataset);

/* `target` is the same file, open for writing. */
void chunk_writer_create(struct chunk_writer *writer, struct netcdf *file, hid_t dataset,
                         int target);
void chunk_writer_free(struct chunk_writer *writer);

/* As netcdf_write_slab, for draws of one chain. */
void chunk_writer_write(struct chunk_writer *writer, struct slab slab, const double *values,
                        size_t size);

#endif
