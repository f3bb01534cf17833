#include "tempering/saved_state.h"

#include "base/vector.h"

#include <string.h>

static bool is_common(const char *name)
{
    return strcmp(name, "scans") == 0 || strcmp(name, "rungs") == 0 ||
           strncmp(name, "common/", strlen("common/")) == 0;
}

/* NULL for the state of a whole run. */
static const double *range_of(const struct archive *state)
{
    const double *range = NULL;
    struct error ignored;
    return archive_get(state, LADDER_RANGE, 2, &range, &ignored) == STATUS_OK ? range : NULL;
}

enum status ensemble_state_select(const struct archive *whole, size_t ladders, size_t first,
                                  size_t count, struct archive *part, struct error *error)
{
    *part = (struct archive){0};
    for (const struct archive_entry *e = whole->entries; e < whole->entries + whole->count; e++) {
        const size_t share = e->length / ladders;
        if (strcmp(e->name, LADDER_RANGE) == 0)
            continue;
        if (is_common(e->name))
            TRY(archive_put(part, e->name, e->length, e->values, error));
        else
            TRY(archive_put(part, e->name, count * share, e->values + first * share, error));
    }
    const double *range = range_of(whole);
    return archive_put(part, LADDER_RANGE, 2,
                       (double[]){(range ? range[0] : 0) + (double)first, (double)count}, error);
}

static enum status join_array(const struct archive *parts, size_t count, const char *name,
                              struct archive *whole, struct error *error)
{
    size_t length = 0;
    for (size_t i = 0; i < count; i++)
        length += archive_length(&parts[i], name);
    double *end = archive_add(whole, name, length);
    if (!end)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        const double *values;
        length = archive_length(&parts[i], name);
        TRY(archive_get(&parts[i], name, length, &values, error));
        vector_copy(length, values, end);
        end += length;
    }
    return STATUS_OK;
}

enum status ensemble_state_join(const struct archive *parts, size_t count, struct archive *whole,
                                struct error *error)
{
    *whole = (struct archive){0};
    for (const struct archive_entry *e = parts->entries; e < parts->entries + parts->count; e++)
        if (strcmp(e->name, LADDER_RANGE) != 0)
            TRY(join_array(parts, is_common(e->name) ? 1 : count, e->name, whole, error));
    const double *first = range_of(parts), *last = range_of(&parts[count - 1]);
    if (!first || !last)
        return BAD_INPUT(error, "the checkpoint does not say which ladders it holds");
    return archive_put(whole, LADDER_RANGE, 2, (double[]){first[0], last[0] + last[1] - first[0]},
                       error);
}
