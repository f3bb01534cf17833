#include "trace/embedded_checkpoint.h"

#include <errno.h>
#include <hdf5_hl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* As seen from the file, which is the base of any draws to come. */
void embedded_checkpoint_write(struct netcdf *file, const struct checkpoint *checkpoint)
{
    struct checkpoint carried = *checkpoint;
    carried.base_draws = checkpoint_draws(checkpoint);
    carried.base_checksum = 0;
    carried.journal = (struct seal){0};
    struct bytes bytes;
    struct error error;
    if (checkpoint_encode(&carried, &bytes, &error) == STATUS_OK)
        netcdf_put_bytes(file, "checkpoint", "state", "byte", bytes.data, bytes.size);
    else
        netcdf_fail(file, error.message);
    free(bytes.data);
}

/* The number of elements, or 0 after a failure. */
static size_t dataset_size(hid_t file, const char *name)
{
    const hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT), space = H5Dget_space(dataset);
    const hssize_t size = H5Sget_simple_extent_npoints(space);
    H5Sclose(space);
    H5Dclose(dataset);
    return size < 0 ? 0 : (size_t)size;
}

/* 0 if the file has none. */
static size_t read_format_version(hid_t file)
{
    if (H5Aexists(file, "format_version") <= 0)
        return 0;
    int64_t version = 0;
    const hid_t attribute = H5Aopen(file, "format_version", H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute);
    if (H5Sget_simple_extent_npoints(space) == 1)
        H5Aread(attribute, H5T_NATIVE_INT64, &version);
    H5Sclose(space);
    H5Aclose(attribute);
    return version < 0 ? 0 : (size_t)version;
}

static enum status read_checkpoint(struct netcdf *file, struct checkpoint *checkpoint,
                                   struct error *error)
{
    if (file->failed)
        return BAD_INPUT(error, "is not a whole HDF5 file: %s", file->cause);
    const size_t version = read_format_version(file->id);
    if (version == 0)
        return BAD_INPUT(error, "was not written by mmhmc");
    TRY(format_require_known(version, error));

    const size_t size = dataset_size(file->id, "checkpoint/state");
    const struct bytes bytes = {malloc(size + 1), size};
    enum status status = STATUS_OK;
    if (!bytes.data ||
        H5LTread_dataset(file->id, "checkpoint/state", H5T_NATIVE_UINT8, bytes.data) < 0)
        status = BAD_INPUT(error, "has no readable /checkpoint to go on from");
    else
        status = checkpoint_decode(checkpoint, bytes, error);
    free(bytes.data);
    if (status == STATUS_OK && dataset_size(file->id, "posterior/draw") != checkpoint->base_draws)
        status = BAD_INPUT(error, "no longer has the draws that its /checkpoint counts");
    return status;
}

enum status embedded_checkpoint_read(const char *path, struct checkpoint *checkpoint,
                                     struct error *error)
{
    *checkpoint = (struct checkpoint){0};
    if (access(path, R_OK) != 0)
        return BAD_INPUT(error, "cannot read %s: %s", path, strerror(errno));
    struct netcdf file;
    struct error fault, ignored;
    netcdf_open(&file, path, NETCDF_READ);
    const enum status status = read_checkpoint(&file, checkpoint, &fault);
    netcdf_close(&file, &ignored);
    return status == STATUS_OK ? status : BAD_INPUT(error, "%s %s", path, fault.message);
}
