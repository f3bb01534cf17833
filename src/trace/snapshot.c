#include "trace/snapshot.h"

#include "trace/assemble.h"
#include "trace/embedded_checkpoint.h"
#include "trace/recovery.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

/* A job that starts or finishes meanwhile takes files away, and the attempt is then made again. */
enum {
    ATTEMPTS = 4
};

/* Where to assemble, and the name that the result then gets, if any. */
struct target {
    struct path prefix;
    unsigned mode;
    const char *name;
};

static enum status load_draws(const struct folder *folder, struct checkpoint *checkpoint,
                              struct text *warnings, struct error *error)
{
    const char *output = folder->output.text;
    bool is_found = false;
    TRY(recover_newest(folder, checkpoint, &is_found, warnings, error));
    if (!is_found)
        return BAD_INPUT(error, "every checkpoint in %s is damaged", folder->path.text);
    if (!checkpoint_is_warm(checkpoint))
        return BAD_INPUT(error,
                         "%s has no draws yet: its last checkpoint is at scan %zu of warm-up",
                         output, checkpoint_scans(checkpoint));
    TRY(recover_ladders(folder, checkpoint, 0, checkpoint->layout.ladders, warnings, error));
    if (checkpoint_draws(checkpoint) == 0)
        return BAD_INPUT(error, "%s has no draws yet: its last checkpoint is at the end of warm-up",
                         output);
    return STATUS_OK;
}

/* The file is made before the checkpoint is read. So either the job removes it on finishing, or the
 * checkpoint is the final one: an older state never replaces a finished output. */
static enum status attempt(const struct folder *folder, const struct target *target,
                           struct path *made, struct collection *collection, struct text *warnings,
                           struct error *error)
{
    const int file = disk_create_unique(made, target->prefix.text, target->mode);
    if (file < 0)
        return BAD_INPUT(error, "cannot write in %s: %s", path_parent(target->prefix.text).text,
                         strerror(errno));
    struct checkpoint checkpoint;
    enum status status = load_draws(folder, &checkpoint, warnings, error);
    const struct assembly assembly = {folder, &checkpoint, made->text,
                                      target->name ? target->name : made->text};
    bool has_places = false;
    if (status == STATUS_OK)
        status = assemble_begin(&assembly, file, &has_places, error);
    else
        close(file);
    if (status == STATUS_OK)
        status = assemble_fill(&assembly, false, error);
    if (status == STATUS_OK && target->name)
        status = disk_commit(made->text, target->name, error);
    *collection = (struct collection){checkpoint_draws(&checkpoint), checkpoint.draws_requested};
    checkpoint_free(&checkpoint);
    return status;
}

/* Leaves `made` empty if the folder holds no run, which is no failure. */
static enum status assemble_unfinished(const struct folder *folder, const struct target *target,
                                       struct path *made, struct collection *collection,
                                       struct text *warnings, struct error *error)
{
    for (int i = 1; folder_has_run(folder); i++) {
        text_free(warnings);
        const enum status status = attempt(folder, target, made, collection, warnings, error);
        if (status == STATUS_OK)
            return status;
        const bool was_taken = unlink(made->text) != 0;
        if ((!was_taken || i == ATTEMPTS) && folder_has_run(folder))
            return status;
    }
    text_free(warnings);
    made->text[0] = '\0';
    return STATUS_OK;
}

enum status snapshot_take(struct snapshot *snapshot, const char *output, struct error *error)
{
    *snapshot = (struct snapshot){0};
    const struct folder folder = folder_of(output);
    const char *scratch = getenv("TMPDIR");
    const struct target target = {path_format("%s/mmhmc-", scratch && *scratch ? scratch : "/tmp"),
                                  0600, NULL};
    struct path made;
    struct collection collection;
    TRY(assemble_unfinished(&folder, &target, &made, &collection, &snapshot->warnings, error));
    snapshot->path = strdup(made.text[0] ? made.text : output);
    if (!snapshot->path) {
        unlink(made.text);
        return OUT_OF_MEMORY(error);
    }
    snapshot->is_temporary = made.text[0];
    return STATUS_OK;
}

void snapshot_free(struct snapshot *snapshot)
{
    if (snapshot->is_temporary)
        unlink(snapshot->path);
    free(snapshot->path);
    text_free(&snapshot->warnings);
    *snapshot = (struct snapshot){0};
}

static enum status copy_output(const char *output, const struct target *target, struct error *error)
{
    const int source = open(output, O_RDONLY | O_CLOEXEC);
    if (source < 0)
        return CANNOT(error, "read", output);
    struct path made;
    uint32_t checksum = 0;
    const int copy = disk_create_unique(&made, target->prefix.text, target->mode);
    const enum status status = copy >= 0 && disk_stream(source, SIZE_MAX, copy, &checksum)
                                   ? disk_commit(made.text, target->name, error)
                                   : CANNOT(error, "write", target->name);
    close(source);
    if (copy >= 0) {
        close(copy);
        unlink(made.text);
    }
    return status;
}

enum status snapshot_collect(const char *output, const char *destination,
                             struct collection *collection, struct text *warnings,
                             struct error *error)
{
    const struct folder folder = folder_of(output);
    struct target target = {folder_file(&folder, FOLDER_PARTIAL), 0666, folder.output.text};
    if (destination)
        target = (struct target){path_format("%s." FOLDER_PARTIAL, destination), 0666, destination};
    struct path made;
    TRY(assemble_unfinished(&folder, &target, &made, collection, warnings, error));
    if (made.text[0])
        return STATUS_OK;

    struct checkpoint checkpoint;
    const enum status status = embedded_checkpoint_read(output, &checkpoint, error);
    *collection = (struct collection){checkpoint_draws(&checkpoint), checkpoint.draws_requested};
    checkpoint_free(&checkpoint);
    return status == STATUS_OK && destination ? copy_output(output, &target, error) : status;
}
