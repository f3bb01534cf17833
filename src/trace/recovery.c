#include "trace/recovery.h"

#include "tempering/saved_state.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static bool read_file(const char *path, struct bytes *bytes)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    struct stat facts;
    if (fstat(file, &facts) == 0)
        *bytes = (struct bytes){malloc((size_t)facts.st_size + 1), (size_t)facts.st_size};
    const bool was_read = bytes->data && disk_read(file, bytes->data, bytes->size);
    close(file);
    return was_read;
}

enum status checkpoint_read(struct checkpoint *checkpoint, const char *path, struct error *error)
{
    *checkpoint = (struct checkpoint){0};
    struct bytes bytes = {0};
    enum status status = STATUS_OK;
    if (read_file(path, &bytes)) {
        status = checkpoint_decode(checkpoint, bytes, error);
    } else {
        status = errno == EIO ? STATUS_FAILED : STATUS_BAD_INPUT;
        error_write(error, "cannot be read: %s", strerror(errno));
    }
    free(bytes.data);
    return status;
}

static enum status verify_journal(const char *path, struct seal seal, struct error *error)
{
    uint32_t checksum = 0;
    if (seal.size > 0 && !disk_file_checksum(path, seal.size, &checksum)) {
        if (errno == ENOENT || errno == ENODATA)
            return FAILED(error, "needs draws that are missing from %s", path);
        return BAD_INPUT(error, "needs %s, which cannot be read: %s", path, strerror(errno));
    }
    if (checksum != seal.checksum)
        return FAILED(error, "needs %s, which is damaged: its checksum does not match", path);
    return STATUS_OK;
}

enum status recover_newest(const struct folder *folder, struct checkpoint *checkpoint,
                           bool *is_found, struct text *warnings, struct error *error)
{
    *checkpoint = (struct checkpoint){0};
    *is_found = false;
    size_t limit = SIZE_MAX, scans = 0;
    while (folder_find(folder, limit, &scans)) {
        const struct path path = folder_checkpoint(folder, scans);
        struct error fault;
        enum status status = checkpoint_read(checkpoint, path.text, &fault);
        if (status == STATUS_OK)
            status = verify_journal(folder_file(folder, FOLDER_JOURNAL).text,
                                    checkpoint->parts->journal, &fault);
        *is_found = status == STATUS_OK;
        if (*is_found)
            break;
        checkpoint_free(checkpoint);
        struct stat facts;
        if (lstat(path.text, &facts) != 0 && errno == ENOENT)
            continue; /* a running job has replaced it with newer ones */
        if (status == STATUS_BAD_INPUT)
            return BAD_INPUT(error, "%s %s", path.text, fault.message);
        text_warn(warnings, "%s %s", path.text, fault.message);
        limit = scans;
    }
    return STATUS_OK;
}

static enum status give_up(const struct folder *folder, const struct checkpoint *newest,
                           const char *fault, struct error *error)
{
    const struct path anchor = folder_checkpoint(folder, newest->warmup + newest->base_draws);
    if (newest->base_draws == 0)
        return BAD_INPUT(error, "the run needs %s, which %s; --force starts afresh", anchor.text,
                         fault);
    return BAD_INPUT(error, "the run needs %s, which %s. Remove %s to go on from %s instead",
                     anchor.text, fault, folder->path.text, folder->output.text);
}

enum status recover_anchor(const struct folder *folder, const struct checkpoint *newest,
                           struct checkpoint *anchor, struct error *error)
{
    const struct path path = folder_checkpoint(folder, newest->warmup + newest->base_draws);
    struct error fault;
    if (checkpoint_read(anchor, path.text, &fault) != STATUS_OK)
        return give_up(folder, newest, fault.message, error);
    if (!checkpoint_find(anchor, 0) || !checkpoint_find(anchor, newest->layout.ladders - 1))
        return give_up(folder, newest, "does not hold all the ladders", error);
    return STATUS_OK;
}

struct recovery {
    const struct folder *folder;
    struct checkpoint *newest;
    struct checkpoint anchor; /* read once it is needed */
    struct text *warnings;
};

static enum status copy_ladder(const struct checkpoint_part *from, size_t ladder,
                               struct checkpoint_part *to, struct error *error)
{
    *to = (struct checkpoint_part){
        ladder, 1, from->scans, from->cpu_time / (double)from->ladders, from->journal, {0}};
    return ensemble_state_select(&from->state, from->ladders, ladder - from->first_ladder, 1,
                                 &to->state, error);
}

static bool belongs(const struct checkpoint *own, const struct checkpoint *run, size_t ladder)
{
    return own->parts->first_ladder == ladder && own->parts->ladders == 1 &&
           own->warmup == run->warmup && own->base_draws == run->base_draws &&
           own->layout.rungs == run->layout.rungs && own->data_checksum == run->data_checksum;
}

static enum status from_own_folder(struct recovery *self, size_t ladder,
                                   struct checkpoint_part *part, bool *is_found,
                                   struct error *error)
{
    const struct folder folder = folder_of_ladder(self->folder, ladder);
    struct checkpoint own;
    enum status status = recover_newest(&folder, &own, is_found, self->warnings, error);
    if (*is_found && !belongs(&own, self->newest, ladder)) {
        status =
            BAD_INPUT(error, "%s belongs to another run or ladder; remove it", folder.path.text);
    } else if (*is_found) {
        self->newest->sampling_time = fmax(self->newest->sampling_time, own.sampling_time);
        status = copy_ladder(own.parts, ladder, part, error);
    }
    checkpoint_free(&own);
    return status;
}

static enum status recover_ladder(struct recovery *self, size_t ladder,
                                  struct checkpoint_part *part, struct error *error)
{
    if (ladder == 0)
        return copy_ladder(self->newest->parts, 0, part, error);
    bool is_found = false;
    TRY(from_own_folder(self, ladder, part, &is_found, error));
    if (is_found)
        return STATUS_OK;
    const struct checkpoint_part *from = checkpoint_find(self->newest, ladder);
    if (!from && self->anchor.part_count == 0)
        TRY(recover_anchor(self->folder, self->newest, &self->anchor, error));
    if (!from)
        from = checkpoint_find(&self->anchor, ladder);
    struct error fault;
    if (verify_journal(folder_journal(self->folder, ladder).text, from->journal, &fault) !=
        STATUS_OK)
        return give_up(self->folder, self->newest, fault.message, error);
    return copy_ladder(from, ladder, part, error);
}

bool has_shared_journal(const struct checkpoint *checkpoint)
{
    return checkpoint->parts->ladders > 1 && checkpoint->parts->journal.size > 0;
}

enum status recover_ladders(const struct folder *folder, struct checkpoint *checkpoint,
                            size_t first, size_t count, struct text *warnings, struct error *error)
{
    if (has_shared_journal(checkpoint))
        return STATUS_OK;
    struct checkpoint_part *parts = calloc(count, sizeof *parts);
    if (!parts)
        return OUT_OF_MEMORY(error);
    struct recovery self = {.folder = folder, .newest = checkpoint, .warnings = warnings};
    enum status status = STATUS_OK;
    for (size_t i = 0; status == STATUS_OK && i < count; i++)
        status = recover_ladder(&self, first + i, &parts[i], error);
    checkpoint_free(&self.anchor);
    checkpoint_free_parts(checkpoint);
    checkpoint->parts = parts;
    checkpoint->part_count = count;
    return status;
}
