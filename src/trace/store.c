#include "trace/store.h"

#include "trace/assemble.h"
#include "trace/embedded_checkpoint.h"
#include "trace/lock.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum status store_open(struct store *store, const char *output, double patience,
                       struct text *warnings, struct error *error)
{
    *store = (struct store){.folder = folder_of(output), .lock = -1, .journal = -1};
    struct stat facts;
    if (!*output)
        return BAD_INPUT(error, "the output has no name");
    if (output[strlen(output) - 1] == '/' || (stat(output, &facts) == 0 && !S_ISREG(facts.st_mode)))
        return BAD_INPUT(error, "cannot write %s: it is not a regular file", output);
    return lock_acquire(&store->lock, &store->folder, patience, warnings, error);
}

void store_close(struct store *store)
{
    if (store->journal >= 0)
        close(store->journal);
    lock_release(store->lock, &store->folder);
    store->lock = store->journal = -1;
}

enum status store_load(const struct store *store, struct checkpoint *checkpoint,
                       enum saved_run *where, struct text *warnings, struct error *error)
{
    const struct folder *folder = &store->folder;
    bool is_found = false;
    *where = SAVED_NOWHERE;
    TRY(folder_load(folder, checkpoint, &is_found, warnings, error));
    if (is_found) {
        *where = SAVED_IN_FOLDER;
    } else if (path_exists(folder->output.text)) {
        TRY(embedded_checkpoint_read(folder->output.text, checkpoint, error));
        *where = SAVED_IN_OUTPUT;
    } else if (folder_has_run(folder)) {
        return BAD_INPUT(error, "every checkpoint in %s is damaged; --force starts afresh",
                         folder->path.text);
    }
    return STATUS_OK;
}

/* Removes the checkpoints from scan `first` up to `limit`. The oldest goes first, so that a kill
 * on the way cannot turn the run back. */
static enum status remove_checkpoints(const struct folder *folder, size_t first, size_t limit,
                                      struct error *error)
{
    size_t scans = 0;
    if (!folder_find(folder, limit, &scans) || scans < first)
        return STATUS_OK;
    TRY(remove_checkpoints(folder, first, scans, error));
    const struct path path = folder_checkpoint(folder, scans);
    return unlink(path.text) == 0 ? STATUS_OK : CANNOT(error, "remove", path.text);
}

static enum status remove_file(const char *path, struct error *error)
{
    return unlink(path) == 0 || errno == ENOENT ? STATUS_OK : CANNOT(error, "remove", path);
}

enum status store_tidy(const struct store *store, struct error *error)
{
    const struct folder *folder = &store->folder;
    TRY(remove_checkpoints(folder, 0, SIZE_MAX, error));
    folder_remove_partial(folder);
    TRY(remove_file(folder_file(folder, FOLDER_JOURNAL).text, error));
    return remove_file(folder_file(folder, FOLDER_BASE).text, error);
}

/* A second name for the output where the file system allows it, and else a copy. */
static enum status adopt_output(const struct folder *folder, uint32_t *checksum,
                                struct error *error)
{
    const char *output = folder->output.text;
    const struct path base = folder_file(folder, FOLDER_BASE);
    if (link(output, base.text) == 0)
        return disk_file_checksum(base.text, SIZE_MAX, checksum) ? STATUS_OK
                                                                 : CANNOT(error, "read", output);
    const int source = open(output, O_RDONLY | O_CLOEXEC);
    if (source < 0)
        return CANNOT(error, "read", output);
    const int copy = open(base.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    enum status status = STATUS_OK;
    if (copy < 0 || !disk_stream(source, SIZE_MAX, copy, checksum) || fsync(copy) != 0)
        status = CANNOT(error, "write", base.text);
    if (copy >= 0)
        close(copy);
    close(source);
    return status;
}

enum status store_begin(struct store *store, struct checkpoint *checkpoint, enum saved_run where,
                        struct error *error)
{
    const struct folder *folder = &store->folder;
    if (where == SAVED_IN_FOLDER) {
        TRY(remove_checkpoints(folder, checkpoint->scans + 1, SIZE_MAX, error));
        folder_remove_partial(folder);
    } else {
        TRY(store_tidy(store, error));
        TRY(where == SAVED_IN_OUTPUT ? adopt_output(folder, &checkpoint->base_checksum, error)
                                     : remove_file(folder->output.text, error));
    }
    store->written = checkpoint->journal;
    store->last_saved = checkpoint->scans;
    const struct path path = folder_file(folder, FOLDER_JOURNAL);
    store->journal = open(path.text, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (store->journal < 0 || ftruncate(store->journal, (off_t)store->written.size) != 0)
        return CANNOT(error, "write", path.text);
    return STATUS_OK;
}

enum status store_ensure_base(const struct store *store, struct checkpoint *checkpoint,
                              const struct base_file *contents, struct error *error)
{
    const struct path base = folder_file(&store->folder, FOLDER_BASE);
    uint32_t checksum = 0;
    if (disk_file_checksum(base.text, SIZE_MAX, &checksum) && checksum == checkpoint->base_checksum)
        return STATUS_OK;
    if (checkpoint->base_draws > 0)
        return FAILED(error,
                      "%s is missing, damaged or was edited: its checksum does not match. "
                      "Remove %s to go on from %s instead",
                      base.text, store->folder.path.text, store->folder.output.text);

    const struct path partial = folder_file(&store->folder, FOLDER_PARTIAL "base");
    enum status status = base_file_write(contents, partial.text, error);
    if (status != STATUS_OK)
        error_prefix(error, "cannot write %s", base.text);
    else if (!disk_file_checksum(partial.text, SIZE_MAX, &checkpoint->base_checksum))
        status = CANNOT(error, "read", partial.text);
    else
        status = disk_commit(partial.text, base.text, error);
    unlink(partial.text);
    return status;
}

enum status store_append(struct store *store, const double *draws, size_t count,
                         struct error *error)
{
    const size_t size = count * sizeof *draws;
    if (!disk_write(store->journal, draws, size))
        return CANNOT(error, "write", folder_file(&store->folder, FOLDER_JOURNAL).text);
    /* Starts them on their way to the disk, so that a checkpoint has little left to wait for. */
    sync_file_range(store->journal, (off_t)store->written.size, (off_t)size, SYNC_FILE_RANGE_WRITE);
    store->written.size += size;
    store->written.checksum = disk_checksum(store->written.checksum, draws, size);
    return STATUS_OK;
}

static enum status write_sealed(const struct folder *folder, const char *path, struct bytes bytes,
                                struct error *error)
{
    const struct path partial = folder_file(folder, FOLDER_PARTIAL "checkpoint");
    const int file = open(partial.text, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (file < 0)
        return CANNOT(error, "write", path);
    const bool was_written = disk_write(file, bytes.data, bytes.size);
    const enum status status = close(file) == 0 && was_written
                                   ? disk_commit(partial.text, path, error)
                                   : CANNOT(error, "write", path);
    if (status != STATUS_OK)
        unlink(partial.text);
    return status;
}

/* Keeps the newest two, and the one that needs no journal, which outlasts any damage to it. */
static enum status prune(struct store *store, const struct checkpoint *checkpoint,
                         struct error *error)
{
    const size_t previous = store->last_saved;
    const size_t anchor =
        checkpoint_is_warm(checkpoint) ? checkpoint->warmup + checkpoint->base_draws : previous;
    store->last_saved = checkpoint->scans;
    if (previous == checkpoint->scans)
        return STATUS_OK;
    TRY(remove_checkpoints(&store->folder, 0, previous < anchor ? previous : anchor, error));
    return remove_checkpoints(&store->folder, anchor + 1, previous, error);
}

enum status store_save(struct store *store, struct checkpoint *checkpoint, struct error *error)
{
    if (checkpoint->journal.size != store->written.size && fdatasync(store->journal) != 0 &&
        errno != EINVAL)
        return CANNOT(error, "write", folder_file(&store->folder, FOLDER_JOURNAL).text);
    checkpoint->journal = store->written;
    struct bytes bytes;
    TRY(checkpoint_encode(checkpoint, &bytes, error));
    const struct path path = folder_checkpoint(&store->folder, checkpoint->scans);
    const enum status status = write_sealed(&store->folder, path.text, bytes, error);
    free(bytes.data);
    return status == STATUS_OK ? prune(store, checkpoint, error) : status;
}

enum status store_finish(struct store *store, const struct checkpoint *checkpoint,
                         struct error *error)
{
    const struct folder *folder = &store->folder;
    /* A `collect` that began before the last checkpoint must not replace the finished output. */
    folder_remove_partial(folder);
    const struct path partial = folder_file(folder, FOLDER_PARTIAL "output");
    const int file = open(partial.text, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (file < 0)
        return CANNOT(error, "write", folder->output.text);
    enum status status =
        assemble(folder, checkpoint, file, partial.text, folder->output.text, error);
    if (status == STATUS_OK)
        status = disk_commit(partial.text, folder->output.text, error);
    unlink(partial.text);
    TRY(status);
    close(store->journal); /* or NFS would keep a hidden name for it in the folder */
    store->journal = -1;
    return store_tidy(store, error);
}
