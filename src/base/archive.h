/* Named arrays of doubles: how the sampler hands its state to a file and gets it back, without
 * either side knowing the other. A reader asks by name, so a later version can add arrays. */
#ifndef BASE_ARCHIVE_H
#define BASE_ARCHIVE_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

struct archive_entry {
    char *name;
    size_t length;
    double *values;
};

/* All zeros is the empty archive. */
struct archive {
    struct archive_entry *entries;
    size_t count;
};

/* Room for a new array, zeroed and owned by the archive; NULL if memory runs out. */
double *archive_add(struct archive *archive, const char *name, size_t length);

/* Adds a copy. */
enum status archive_put(struct archive *archive, const char *name, size_t length,
                        const double *values, struct error *error);

/* 0 if the array is absent. */
size_t archive_length(const struct archive *archive, const char *name);
bool archive_has(const struct archive *archive, const char *name);
/* Fails, naming the array, if it is absent or has another length. */
enum status archive_get(const struct archive *archive, const char *name, size_t length,
                        const double **values, struct error *error);
void archive_free(struct archive *archive);

#endif
