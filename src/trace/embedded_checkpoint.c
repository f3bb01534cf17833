#include "trace/embedded_checkpoint.h"

#include "trace/journal.h"

#include <fcntl.h>
#include <hdf5_hl.h>
#include <stdlib.h>
#include <unistd.h>

#define GROUP "checkpoint"
#define AHEAD GROUP "/ahead"

enum {
    NUMBERS_AT_ONCE = 1 << 13
};

static size_t next_count(size_t done, size_t bytes)
{
    const size_t left = bytes / sizeof(double) - done;
    return left < NUMBERS_AT_ONCE ? left : NUMBERS_AT_ONCE;
}

/* Copies the last `tail->size` bytes of a part's journal to position `*end`, and seals them. */
static enum status pack_tail(struct netcdf *file, const struct folder *folder,
                             const struct checkpoint_part *part, struct seal *tail, size_t *end,
                             struct error *error)
{
    const struct path path = folder_journal(folder, part->first_ladder);
    const int journal = open(path.text, O_RDONLY | O_CLOEXEC);
    if (journal < 0)
        return CANNOT(error, "read", path.text);
    bool was_read = lseek(journal, (off_t)(part->journal.size - tail->size), SEEK_SET) >= 0;
    double numbers[NUMBERS_AT_ONCE];
    for (size_t done = 0, count = 0; was_read && (count = next_count(done, tail->size));
         done += count, *end += count) {
        was_read = disk_read(journal, numbers, count * sizeof *numbers);
        tail->checksum = disk_checksum(tail->checksum, numbers, count * sizeof *numbers);
        netcdf_write_slab(file, file->id, AHEAD, (struct slab){{*end}, {count}}, numbers, count);
    }
    const enum status status = was_read ? STATUS_OK : CANNOT(error, "read", path.text);
    close(journal);
    return status;
}

/* Leaves in each of the `carried` parts' journals only the draws beyond its base. */
static enum status pack_tails(struct netcdf *file, hid_t group, const struct folder *folder,
                              const struct checkpoint *checkpoint, struct checkpoint *carried,
                              struct error *error)
{
    const struct record_layout *layout = &checkpoint->layout;
    size_t total = 0, end = 0;
    for (size_t i = 0; i < carried->part_count; i++) {
        struct checkpoint_part *part = &carried->parts[i];
        const size_t ahead = part->scans - carried->warmup - carried->base_draws;
        const size_t length =
            record_layout_span(layout, carried->base_draws, ahead, part->ladders * layout->rungs);
        part->journal = (struct seal){length * sizeof(double), 0};
        total += length;
    }
    if (total == 0)
        return STATUS_OK;
    netcdf_add_bare_axis(file, group, "number", total);
    netcdf_add_dataset(file, group, "ahead", NETCDF_REAL, (const char *[]){"number", NULL});
    for (size_t i = 0; i < carried->part_count; i++)
        if (carried->parts[i].journal.size > 0)
            TRY(pack_tail(file, folder, &checkpoint->parts[i], &carried->parts[i].journal, &end,
                          error));
    return STATUS_OK;
}

/* As seen from the file, which is the base of any draws to come. */
enum status embedded_checkpoint_write(struct netcdf *file, const struct folder *folder,
                                      const struct checkpoint *checkpoint, struct error *error)
{
    struct checkpoint carried = *checkpoint;
    carried.base_draws = checkpoint_draws(checkpoint);
    carried.base_checksum = 0;
    carried.parts = calloc(carried.part_count, sizeof *carried.parts);
    if (!carried.parts)
        return OUT_OF_MEMORY(error);
    memcpy(carried.parts, checkpoint->parts, carried.part_count * sizeof *carried.parts);
    if (H5Lexists(file->id, GROUP, H5P_DEFAULT) > 0)
        H5Ldelete(file->id, GROUP, H5P_DEFAULT);
    const hid_t group = netcdf_add_group(file, GROUP);
    struct bytes bytes = {0};
    enum status status = pack_tails(file, group, folder, checkpoint, &carried, error);
    if (status == STATUS_OK)
        status = checkpoint_encode(&carried, &bytes, error);
    if (status == STATUS_OK)
        netcdf_add_bytes(file, group, "state", "byte", bytes.data, bytes.size);
    H5Gclose(group);
    free(bytes.data);
    free(carried.parts);
    return status;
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

    const size_t size = dataset_size(file->id, GROUP "/state");
    const struct bytes bytes = {malloc(size + 1), size};
    enum status status = STATUS_OK;
    if (!bytes.data || H5LTread_dataset(file->id, GROUP "/state", H5T_NATIVE_UINT8, bytes.data) < 0)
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

static bool read_numbers(const struct netcdf *file, hsize_t first, hsize_t count, double *numbers)
{
    const hid_t dataset = H5Dopen2(file->id, AHEAD, H5P_DEFAULT);
    const hid_t part = H5Dget_space(dataset), memory = H5Screate_simple(1, &count, NULL);
    const bool was_read =
        H5Sget_simple_extent_ndims(part) == 1 &&
        H5Sselect_hyperslab(part, H5S_SELECT_SET, &first, NULL, &count, NULL) >= 0 &&
        H5Dread(dataset, H5T_NATIVE_DOUBLE, memory, part, H5P_DEFAULT, numbers) >= 0;
    H5Sclose(memory);
    H5Sclose(part);
    H5Dclose(dataset);
    return was_read;
}

static enum status unpack_tail(const struct netcdf *file, struct journal *journal, struct seal tail,
                               size_t *end, struct error *error)
{
    double numbers[NUMBERS_AT_ONCE];
    for (size_t done = 0, count = 0;
         (count = next_count(done, tail.size)) && read_numbers(file, *end, count, numbers);
         done += count, *end += count)
        TRY(journal_append(journal, numbers, count, error));
    if (journal->written.size != tail.size || journal->written.checksum != tail.checksum)
        return BAD_INPUT(error, "%s: /" AHEAD " is missing or damaged",
                         journal->folder->output.text);
    return journal_sync(journal, error);
}

enum status embedded_checkpoint_unpack(const struct folder *folder,
                                       const struct checkpoint *checkpoint, struct error *error)
{
    struct netcdf file;
    netcdf_open(&file, folder->output.text, NETCDF_READ);
    enum status status = STATUS_OK;
    for (size_t i = 0, end = 0; status == STATUS_OK && i < checkpoint->part_count; i++) {
        const struct checkpoint_part *part = &checkpoint->parts[i];
        if (part->journal.size == 0)
            continue;
        struct journal journal;
        status = journal_begin(
            &journal, folder, &(struct checkpoint_part){.first_ladder = part->first_ladder}, error);
        if (status == STATUS_OK)
            status = unpack_tail(&file, &journal, part->journal, &end, error);
        journal_close(&journal);
    }
    struct error ignored;
    netcdf_close(&file, &ignored);
    return status;
}
