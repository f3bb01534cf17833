/* Plain files, written so that a kill or a power cut leaves either the old one or the new. */
#ifndef TRACE_DISK_H
#define TRACE_DISK_H

#include "base/error.h"

#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

struct path {
    char text[PATH_MAX];
};

/* One that is too long comes back empty, and so names no file. */
struct path path_format(const char *format, ...) __attribute__((format(printf, 1, 2)));
struct path path_parent(const char *path);
bool path_exists(const char *path);

/* For a system call that has just failed. */
#define CANNOT(error, verb, path) FAILED(error, "cannot %s %s: %s", verb, path, strerror(errno))

/* All of the bytes or false, with errno set. A file that ends early gives ENODATA. */
bool disk_write(int file, const void *bytes, size_t size);
bool disk_write_at(int file, const void *bytes, size_t size, size_t offset);
bool disk_read(int file, void *bytes, size_t size);

uint32_t disk_checksum(uint32_t so_far, const void *bytes, size_t size);

/* Reads `size` bytes, or to the end if that is SIZE_MAX, and gives their CRC-32. They are also
 * written to `copy`, unless that is negative. */
bool disk_stream(int file, size_t size, int copy, uint32_t *checksum);
bool disk_file_checksum(const char *path, size_t size, uint32_t *checksum);

/* Creates a file whose name is `prefix` and something unique. Negative if it cannot. */
int disk_create_unique(struct path *path, const char *prefix, unsigned mode);

/* True also on a file system that cannot sync. */
bool disk_sync(int file);

/* It is no failure if there is no such file. */
enum status disk_remove(const char *path, struct error *error);

/* Syncs `partial`, renames it to `path`, and syncs that folder. */
enum status disk_commit(const char *partial, const char *path, struct error *error);

/* The bytes that this user can still write there; infinite if the system does not say. */
double disk_free_bytes(const char *folder);

#endif
