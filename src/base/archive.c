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

static const struct archive_entry *find(const struct archive *archive, const char *name)
{
    for (size_t i = 0; i < archive->count; i++)
        if (strcmp(archive->entries[i].name, name) == 0)
            return &archive->entries[i];
    return NULL;
}

enum status archive_put(struct archive *archive, const char *name, size_t length,
                        const double *values, struct error *error)
{
    double *copy = archive_add(archive, name, length);
    if (!copy)
        return OUT_OF_MEMORY(error);
    memcpy(copy, values, length * sizeof *copy);
    return STATUS_OK;
}

size_t archive_length(const struct archive *archive, const char *name)
{
    const struct archive_entry *entry = find(archive, name);
    return entry ? entry->length : 0;
}

bool archive_has(const struct archive *archive, const char *name)
{
    return find(archive, name);
}

enum status archive_get(const struct archive *archive, const char *name, size_t length,
                        const double **values, struct error *error)
{
    const struct archive_entry *entry = find(archive, name);
    if (!entry)
        return BAD_INPUT(error, "the saved state has no '%s'", name);
    if (entry->length != length)
        return BAD_INPUT(error, "the saved '%s' has %zu values, but this run needs %zu", name,
                         entry->length, length);
    *values = entry->values;
    return STATUS_OK;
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
