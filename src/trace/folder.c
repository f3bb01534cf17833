#include "trace/folder.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define CHECKPOINT "checkpoint-"
#define LADDER "ladder-"

enum {
    MOST_LINKS = 16,
    CHECKPOINT_DIGITS = 9,
};

struct folder folder_of(const char *output)
{
    struct path path = path_format("%s", output);
    for (int i = 0; i < MOST_LINKS; i++) {
        struct path target = {""};
        if (readlink(path.text, target.text, sizeof target.text - 1) < 0)
            break;
        path = target.text[0] == '/'
                   ? target
                   : path_format("%s/%s", path_parent(path.text).text, target.text);
    }
    return (struct folder){path, path_format("%s.run", path.text)};
}

struct folder folder_of_ladder(const struct folder *folder, size_t ladder)
{
    if (ladder == 0)
        return *folder;
    return (struct folder){folder->output,
                           path_format("%s/" LADDER "%zu", folder->path.text, ladder)};
}

struct path folder_file(const struct folder *folder, const char *name)
{
    return path_format("%s/%s", folder->path.text, name);
}

struct path folder_checkpoint(const struct folder *folder, size_t scans)
{
    return path_format("%s/" CHECKPOINT "%0*zu", folder->path.text, CHECKPOINT_DIGITS, scans);
}

struct path folder_journal(const struct folder *folder, size_t ladder)
{
    const struct folder own = folder_of_ladder(folder, ladder);
    return folder_file(&own, FOLDER_JOURNAL);
}

static bool starts_with(const char *name, const char *prefix)
{
    return strncmp(name, prefix, strlen(prefix)) == 0;
}

static bool is_numbered(const char *name, const char *prefix, int width, size_t *number)
{
    if (!starts_with(name, prefix))
        return false;
    const char *digits = name + strlen(prefix);
    *number = strtoull(digits, NULL, 10);
    /* Only our own spelling, so that the number leads back to the file. */
    char spelling[32];
    snprintf(spelling, sizeof spelling, "%0*zu", width, *number);
    return strcmp(digits, spelling) == 0;
}

static bool find_highest(const struct folder *folder, const char *prefix, int width, size_t limit,
                         size_t *highest)
{
    DIR *listing = opendir(folder->path.text);
    if (!listing)
        return false;
    bool is_found = false;
    size_t number = 0;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        if (is_numbered(entry->d_name, prefix, width, &number) && number < limit &&
            (!is_found || number > *highest)) {
            *highest = number;
            is_found = true;
        }
    }
    closedir(listing);
    return is_found;
}

bool folder_find(const struct folder *folder, size_t limit, size_t *scans)
{
    return find_highest(folder, CHECKPOINT, CHECKPOINT_DIGITS, limit, scans);
}

bool folder_find_ladder(const struct folder *folder, size_t limit, size_t *ladder)
{
    return find_highest(folder, LADDER, 1, limit, ladder) && *ladder > 0;
}

bool folder_has_run(const struct folder *folder)
{
    size_t scans = 0;
    return folder_find(folder, SIZE_MAX, &scans);
}

/* The oldest goes first, so that a kill on the way cannot turn the run back. */
enum status folder_remove_checkpoints(const struct folder *folder, size_t first, size_t limit,
                                      struct error *error)
{
    size_t scans = 0;
    if (first >= limit || !folder_find(folder, limit, &scans) || scans < first)
        return STATUS_OK;
    TRY(folder_remove_checkpoints(folder, first, scans, error));
    return disk_remove(folder_checkpoint(folder, scans).text, error);
}

static enum status write_sealed(const struct folder *folder, const char *path,
                                const struct checkpoint *checkpoint, struct error *error)
{
    const struct path partial = folder_file(folder, FOLDER_PARTIAL_CHECKPOINT);
    FILE *file = fopen(partial.text, "we");
    if (!file)
        return CANNOT(error, "write", path);
    /* Larger arrays bypass the buffer, so a checkpoint takes few system calls and no copy. */
    char buffer[1 << 16];
    setvbuf(file, buffer, _IOFBF, sizeof buffer);
    const enum status status = checkpoint_write(checkpoint, file)
                                   ? disk_commit(partial.text, path, error)
                                   : CANNOT(error, "write", path);
    if (status != STATUS_OK)
        unlink(partial.text);
    return status;
}

enum status folder_save(const struct folder *folder, const struct checkpoint *checkpoint,
                        size_t *last_saved, struct error *error)
{
    const size_t scans = checkpoint_scans(checkpoint), previous = *last_saved;
    TRY(write_sealed(folder, folder_checkpoint(folder, scans).text, checkpoint, error));
    *last_saved = scans;
    if (previous == scans)
        return STATUS_OK;
    const size_t anchor =
        checkpoint_is_warm(checkpoint) ? checkpoint->warmup + checkpoint->base_draws : previous;
    TRY(folder_remove_checkpoints(folder, 0, previous < anchor ? previous : anchor, error));
    return folder_remove_checkpoints(folder, anchor + 1, previous, error);
}

void folder_remove_partial(const struct folder *folder, const char *spared)
{
    DIR *listing = opendir(folder->path.text);
    if (!listing)
        return;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing))
        if (starts_with(entry->d_name, FOLDER_PARTIAL) &&
            !(spared && strcmp(entry->d_name, spared) == 0))
            unlinkat(dirfd(listing), entry->d_name, 0);
    closedir(listing);
}

enum status folder_empty(const struct folder *folder, struct error *error)
{
    TRY(folder_remove_checkpoints(folder, 0, SIZE_MAX, error));
    folder_remove_partial(folder, NULL);
    return disk_remove(folder_file(folder, FOLDER_JOURNAL).text, error);
}

enum status folder_remove_ladders(const struct folder *folder, struct error *error)
{
    /* The run's folder is listed anew only where a number is missing. */
    size_t ladder = SIZE_MAX;
    while (folder_find_ladder(folder, ladder, &ladder))
        for (; ladder > 0; ladder--) {
            const struct folder own = folder_of_ladder(folder, ladder);
            TRY(folder_empty(&own, error));
            if (rmdir(own.path.text) != 0)
                break;
        }
    return STATUS_OK;
}
