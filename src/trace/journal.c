#include "trace/journal.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MOST_KEPT_OPEN = 256, /* many systems let a process have 1,024 files open */
    STRETCH = 1 << 18,    /* bytes, and whole pages */
};

static enum status cannot_write(const struct journal *journal, struct error *error)
{
    return CANNOT(error, "write", folder_journal(journal->folder, journal->ladder).text);
}

static bool open_file(struct journal *journal)
{
    if (journal->file < 0)
        journal->file = open(folder_journal(journal->folder, journal->ladder).text,
                             O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    return journal->file >= 0;
}

bool journal_close(struct journal *journal)
{
    const int file = journal->file;
    journal->file = -1;
    return file < 0 || close(file) == 0;
}

static bool rest(struct journal *journal)
{
    return journal->file < MOST_KEPT_OPEN || journal_close(journal);
}

enum status journal_begin(struct journal *journal, const struct folder *folder,
                          const struct checkpoint_part *part, struct error *error)
{
    *journal = (struct journal){folder,        part->first_ladder, -1,
                                part->journal, part->journal.size, part->scans};
    const struct folder own = folder_of_ladder(folder, journal->ladder);
    if (journal->ladder > 0 && mkdir(own.path.text, 0777) != 0 && errno != EEXIST)
        return CANNOT(error, "write", own.path.text);
    TRY(disk_remove(folder_file(&own, FOLDER_PARTIAL_CHECKPOINT).text, error));
    TRY(folder_remove_checkpoints(&own, part->scans + 1, SIZE_MAX, error));
    if (!open_file(journal) || ftruncate(journal->file, (off_t)part->journal.size) != 0 ||
        !rest(journal))
        return cannot_write(journal, error);
    return STATUS_OK;
}

enum status journal_append(struct journal *journal, const double *draws, size_t count,
                           struct error *error)
{
    struct seal *written = &journal->written;
    const size_t size = count * sizeof *draws;
    if (!open_file(journal) || !disk_write_at(journal->file, draws, size, written->size))
        return cannot_write(journal, error);
    *written = (struct seal){written->size + size, disk_checksum(written->checksum, draws, size)};
    /* So that a checkpoint has little left to wait for. */
    const size_t end = written->size - written->size % STRETCH;
    if (end > journal->sent) {
        sync_file_range(journal->file, (off_t)journal->sent, (off_t)(end - journal->sent),
                        SYNC_FILE_RANGE_WRITE);
        journal->sent = end;
    }
    return rest(journal) ? STATUS_OK : cannot_write(journal, error);
}

enum status journal_sync(struct journal *journal, struct error *error)
{
    return open_file(journal) && disk_sync(journal->file) && rest(journal)
               ? STATUS_OK
               : cannot_write(journal, error);
}

enum status journal_save(struct journal *journal, const struct checkpoint *checkpoint,
                         struct checkpoint_part *part, struct error *error)
{
    if (part->journal.size != journal->written.size)
        TRY(journal_sync(journal, error));
    part->journal = journal->written;
    struct checkpoint own = *checkpoint;
    own.parts = part;
    own.part_count = 1;
    const struct folder folder = folder_of_ladder(journal->folder, journal->ladder);
    return folder_save(&folder, &own, &journal->last_saved, error);
}
