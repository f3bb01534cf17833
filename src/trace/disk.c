#include "trace/disk.h"

#include <fcntl.h>
#include <libgen.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>
#include <zlib.h>

struct path path_format(const char *format, ...)
{
    struct path path;
    va_list arguments;
    va_start(arguments, format);
    if (vsnprintf(path.text, sizeof path.text, format, arguments) >= (int)sizeof path.text)
        path.text[0] = '\0';
    va_end(arguments);
    return path;
}

struct path path_parent(const char *path)
{
    struct path copy = path_format("%s", path);
    return path_format("%s", dirname(copy.text));
}

bool path_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool disk_write(int file, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(file, (const char *)bytes + done, size - done);
        if (count < 0 && errno != EINTR)
            return false;
        done += count < 0 ? 0 : (size_t)count;
    }
    return true;
}

bool disk_write_at(int file, const void *bytes, size_t size, size_t offset)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count =
            pwrite(file, (const char *)bytes + done, size - done, (off_t)(offset + done));
        if (count < 0 && errno != EINTR)
            return false;
        done += count < 0 ? 0 : (size_t)count;
    }
    return true;
}

/* Fewer than `size` only at the end of the file; negative after an error. */
static ssize_t read_up_to(int file, void *bytes, size_t size)
{
    size_t done = 0;
    while (done < size) {
        const ssize_t count = read(file, (char *)bytes + done, size - done);
        if (count == 0)
            break;
        if (count < 0 && errno != EINTR)
            return -1;
        done += count < 0 ? 0 : (size_t)count;
    }
    errno = ENODATA;
    return (ssize_t)done;
}

bool disk_read(int file, void *bytes, size_t size)
{
    return read_up_to(file, bytes, size) == (ssize_t)size;
}

uint32_t disk_checksum(uint32_t so_far, const void *bytes, size_t size)
{
    return (uint32_t)crc32_z(so_far, bytes, size);
}

bool disk_stream(int file, size_t size, int copy, uint32_t *checksum)
{
    char buffer[1 << 17];
    *checksum = 0;
    for (size_t left = size; left > 0;) {
        const ssize_t count = read_up_to(file, buffer, left < sizeof buffer ? left : sizeof buffer);
        if (count <= 0)
            return count == 0 && size == SIZE_MAX;
        if (copy >= 0 && !disk_write(copy, buffer, (size_t)count))
            return false;
        *checksum = disk_checksum(*checksum, buffer, (size_t)count);
        left -= (size_t)count;
    }
    return true;
}

bool disk_file_checksum(const char *path, size_t size, uint32_t *checksum)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    const bool was_read = disk_stream(file, size, -1, checksum);
    close(file);
    return was_read;
}

int disk_create_unique(struct path *path, const char *prefix, unsigned mode)
{
    int file = -1;
    do {
        struct timespec now = {0};
        clock_gettime(CLOCK_REALTIME, &now);
        *path = path_format("%s%x-%lx", prefix, (unsigned)getpid(), (unsigned long)now.tv_nsec);
        file = open(path->text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    } while (file < 0 && errno == EEXIST);
    return file;
}

enum status disk_remove(const char *path, struct error *error)
{
    return unlink(path) == 0 || errno == ENOENT ? STATUS_OK : CANNOT(error, "remove", path);
}

bool disk_sync(int file)
{
    return fsync(file) == 0 || errno == EINVAL;
}

static bool sync_path(const char *path)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    const bool is_synced = disk_sync(file);
    close(file);
    return is_synced;
}

enum status disk_commit(const char *partial, const char *path, struct error *error)
{
    if (!sync_path(partial) || rename(partial, path) != 0)
        return CANNOT(error, "write", path);
    if (!sync_path(path_parent(path).text) && errno != EACCES)
        return CANNOT(error, "write", path);
    return STATUS_OK;
}

double disk_free_bytes(const char *folder)
{
    struct statvfs system;
    if (statvfs(folder, &system) != 0 || system.f_blocks == 0)
        return INFINITY;
    return (double)system.f_bavail * (double)system.f_frsize;
}
