#include "base/archive.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

double *archive_add(struct archive *archive, const char *name, size_t length)
{
    struct archive_entry *entries =
        realloc(archive->entries, (archive->count + 1) * sizeof *entries);
    if (!entries)
        return NULL;
    archive->entries = entries;
    const struct archive_entry entry = {strdup(name), length, doubles_allocate(length)};
    if (!entry.name || !entry.values) {
        free(entry.name);
        free(entry.values);
        return NULL;
    }
    entries[archive->count++] = entry;
    return entry.values;
}

enum status archive_get(const struct archive *archive, const char *name, size_t length,
                        const double **values, struct error *error)
{
    for (size_t i = 0; i < archive->count; i++) {
        const struct archive_entry *entry = &archive->entries[i];
        if (strcmp(entry->name, name) != 0)
            continue;
        if (entry->length != length)
            return BAD_INPUT(error, "the saved '%s' has %zu values, but this run needs %zu", name,
                             entry->length, length);
        *values = entry->values;
        return STATUS_OK;
    }
    return BAD_INPUT(error, "the saved state has no '%s'", name);
}

void archive_free(struct archive *archive)
{
    for (size_t i = 0; i < archive->count; i++) {
        free(archive->entries[i].name);
        free(archive->entries[i].values);
    }
    free(archive->entries);
    *archive = (struct archive){0};
}
