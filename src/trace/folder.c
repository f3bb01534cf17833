#include "trace/folder.h"

#include <ctype.h>
#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define CHECKPOINT "checkpoint-"

enum {
    MOST_LINKS = 16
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

struct path folder_file(const struct folder *folder, const char *name)
{
    return path_format("%s/%s", folder->path.text, name);
}

struct path folder_checkpoint(const struct folder *folder, size_t scans)
{
    return path_format("%s/" CHECKPOINT "%09zu", folder->path.text, scans);
}

static bool starts_with(const char *name, const char *prefix)
{
    return strncmp(name, prefix, strlen(prefix)) == 0;
}

static bool names_checkpoint(const char *name, size_t *scans)
{
    if (!starts_with(name, CHECKPOINT))
        return false;
    const char *digits = name + strlen(CHECKPOINT);
    char *end = NULL;
    *scans = strtoull(digits, &end, 10);
    /* Only our own spelling, so that the number leads back to the file. */
    return isdigit((unsigned char)*digits) &&
           strcmp(digits, path_format("%09zu", *scans).text) == 0;
}

bool folder_find(const struct folder *folder, size_t limit, size_t *scans)
{
    DIR *listing = opendir(folder->path.text);
    if (!listing)
        return false;
    bool is_found = false;
    size_t number = 0;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        if (names_checkpoint(entry->d_name, &number) && number < limit &&
            (!is_found || number > *scans)) {
            *scans = number;
            is_found = true;
        }
    }
    closedir(listing);
    return is_found;
}

bool folder_has_run(const struct folder *folder)
{
    size_t scans = 0;
    return folder_find(folder, SIZE_MAX, &scans);
}

void folder_remove_partial(const struct folder *folder)
{
    DIR *listing = opendir(folder->path.text);
    if (!listing)
        return;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing))
        if (starts_with(entry->d_name, FOLDER_PARTIAL))
            unlinkat(dirfd(listing), entry->d_name, 0);
    closedir(listing);
}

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

static enum status verify_journal(const struct folder *folder, struct seal seal,
                                  struct error *error)
{
    const struct path path = folder_file(folder, FOLDER_JOURNAL);
    uint32_t checksum = 0;
    if (seal.size > 0 && !disk_file_checksum(path.text, seal.size, &checksum)) {
        if (errno == ENOENT || errno == ENODATA)
            return FAILED(error, "needs draws that are missing from %s", path.text);
        return BAD_INPUT(error, "needs %s, which cannot be read: %s", path.text, strerror(errno));
    }
    if (checksum != seal.checksum)
        return FAILED(error, "needs %s, which is damaged: its checksum does not match", path.text);
    return STATUS_OK;
}

/* STATUS_FAILED means damage, which an older checkpoint may get round. */
static enum status load_one(const struct folder *folder, const char *path,
                            struct checkpoint *checkpoint, struct error *error)
{
    struct bytes bytes = {0};
    enum status status = STATUS_OK;
    if (read_file(path, &bytes)) {
        status = checkpoint_decode(checkpoint, bytes, error);
    } else {
        status = errno == EIO ? STATUS_FAILED : STATUS_BAD_INPUT;
        error_write(error, "cannot be read: %s", strerror(errno));
    }
    free(bytes.data);
    return status == STATUS_OK ? verify_journal(folder, checkpoint->journal, error) : status;
}

enum status folder_load(const struct folder *folder, struct checkpoint *checkpoint, bool *is_found,
                        struct text *warnings, struct error *error)
{
    *checkpoint = (struct checkpoint){0};
    *is_found = false;
    size_t limit = SIZE_MAX, scans = 0;
    while (folder_find(folder, limit, &scans)) {
        const struct path path = folder_checkpoint(folder, scans);
        struct error fault;
        const enum status status = load_one(folder, path.text, checkpoint, &fault);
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
