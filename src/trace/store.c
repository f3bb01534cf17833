#include "trace/store.h"

#include "trace/assemble.h"
#include "trace/embedded_checkpoint.h"
#include "trace/lock.h"
#include "trace/recovery.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define DRAFT FOLDER_PARTIAL "output"

enum status store_open(struct store *store, const char *output, double patience,
                       struct text *warnings, struct error *error)
{
    *store = (struct store){.folder = folder_of(output), .lock = -1};
    struct stat facts;
    if (!*output)
        return BAD_INPUT(error, "the output has no name");
    if (output[strlen(output) - 1] == '/' || (stat(output, &facts) == 0 && !S_ISREG(facts.st_mode)))
        return BAD_INPUT(error, "cannot write %s: it is not a regular file", output);
    return lock_acquire(&store->lock, &store->folder, patience, warnings, error);
}

void store_close(struct store *store)
{
    if (store->lock >= 0)
        unlink(store_draft(&store->folder).text);
    lock_release(store->lock, &store->folder);
    store->lock = -1;
}

enum status store_load(const struct store *store, struct checkpoint *checkpoint,
                       enum saved_run *where, struct text *warnings, struct error *error)
{
    const struct folder *folder = &store->folder;
    bool is_found = false;
    *where = SAVED_NOWHERE;
    TRY(recover_newest(folder, checkpoint, &is_found, warnings, error));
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

/* The run's own checkpoints go first: without them the ladders' count for nothing. */
enum status store_tidy(const struct store *store, struct error *error)
{
    const struct folder *folder = &store->folder;
    TRY(folder_empty(folder, error));
    TRY(folder_remove_ladders(folder, error));
    return disk_remove(folder_file(folder, FOLDER_BASE).text, error);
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
    store->last_saved = checkpoint_scans(checkpoint);
    if (where == SAVED_IN_FOLDER) {
        TRY(folder_remove_checkpoints(folder, store->last_saved + 1, SIZE_MAX, error));
        folder_remove_partial(folder, NULL);
        return checkpoint_is_warm(checkpoint) ? STATUS_OK : folder_remove_ladders(folder, error);
    }
    TRY(store_tidy(store, error));
    if (where == SAVED_NOWHERE)
        return disk_remove(folder->output.text, error);
    TRY(adopt_output(folder, &checkpoint->base_checksum, error));
    return embedded_checkpoint_unpack(folder, checkpoint, error);
}

enum status store_check_base(const struct store *store, const struct checkpoint *checkpoint,
                             bool *is_whole, struct error *error)
{
    const struct path base = folder_file(&store->folder, FOLDER_BASE);
    uint32_t checksum = 0;
    *is_whole =
        disk_file_checksum(base.text, SIZE_MAX, &checksum) && checksum == checkpoint->base_checksum;
    if (!*is_whole && checkpoint->base_draws > 0)
        return FAILED(error,
                      "%s is missing, damaged or was edited: its checksum does not match. "
                      "Remove %s to go on from %s instead",
                      base.text, store->folder.path.text, store->folder.output.text);
    return STATUS_OK;
}

enum status store_write_base(const struct store *store, struct checkpoint *checkpoint,
                             const struct base_file *contents, struct error *error)
{
    const struct path base = folder_file(&store->folder, FOLDER_BASE);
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

enum status store_save(struct store *store, const struct checkpoint *checkpoint,
                       struct error *error)
{
    return folder_save(&store->folder, checkpoint, &store->last_saved, error);
}

struct path store_draft(const struct folder *folder)
{
    return folder_file(folder, DRAFT);
}

enum status store_begin_draft(const struct store *store, const struct checkpoint *checkpoint,
                              bool *has_places, struct error *error)
{
    const struct folder *folder = &store->folder;
    const struct path draft = store_draft(folder);
    const int file = open(draft.text, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (file < 0)
        return CANNOT(error, "write", folder->output.text);
    const struct assembly assembly = {folder, checkpoint, draft.text, folder->output.text};
    return assemble_begin(&assembly, file, has_places, error);
}

enum status store_finish(const struct store *store, struct error *error)
{
    const struct folder *folder = &store->folder;
    /* A `collect` that began before the last checkpoint must not replace the finished output. */
    folder_remove_partial(folder, DRAFT);
    TRY(disk_commit(store_draft(folder).text, folder->output.text, error));
    return store_tidy(store, error);
}

enum status store_upgrade(struct store *store, struct checkpoint *checkpoint, struct error *error)
{
    const struct folder *folder = &store->folder;
    const struct path draft = store_draft(folder);
    bool has_places = false;
    TRY(store_begin_draft(store, checkpoint, &has_places, error));
    TRY(assemble_fill(&(struct assembly){folder, checkpoint, draft.text, folder->output.text},
                      false, error));
    TRY(store_finish(store, error));
    checkpoint->base_draws = checkpoint_draws(checkpoint);
    checkpoint->parts->journal = (struct seal){0};
    return store_begin(store, checkpoint, SAVED_IN_OUTPUT, error);
}
