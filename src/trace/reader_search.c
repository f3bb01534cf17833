#include "trace/reader_search.h"

#include "base/memory.h"
#include "search/ledger.h"
#include "trace/reader_values.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A whole dataset of at most `most` numbers. `*count` is what it must have, unless that is 0. */
static enum status read_all(const struct trace_file *file, const char *name, size_t most,
                            size_t *count, double **values, struct error *error)
{
    char path[320];
    snprintf(path, sizeof path, "/search/%s", name);
    const hid_t dataset = H5Dopen2(file->id, path, H5P_DEFAULT);
    const hssize_t size = dataset < 0 ? 0 : trace_count_and_close(H5Dget_space(dataset));
    bool is_read = size > 0 && (size_t)size <= most && (*count == 0 || (size_t)size == *count);
    if (is_read) {
        *count = (size_t)size;
        *values = doubles_allocate(*count);
        is_read = *values && trace_read_whole(dataset, H5T_NATIVE_DOUBLE, *values);
    }
    if (dataset >= 0)
        H5Dclose(dataset);
    return is_read ? STATUS_OK : BAD_INPUT(error, "%s: %s is missing or damaged", file->name, path);
}

static size_t count_of(const struct trace_file *file, const char *attribute)
{
    const double value = trace_attribute_number(file->id, "/search", attribute);
    return value >= 0 && value <= MOST_STARTS ? (size_t)value : 0;
}

static enum status read_means(struct trace_search *search, const struct trace_file *file,
                              struct error *error)
{
    for (const char *word = file->variables; *word; word += strspn(word, " ")) {
        const int length = (int)strcspn(word, " ");
        char name[sizeof search->variable + 8];
        snprintf(name, sizeof name, "mean_%.*s", length, word);
        if (trace_file_has(file, "search", name)) {
            size_t count = 0;
            TRY(read_all(file, name, (size_t)1 << 16, &count, &search->means, error));
            snprintf(search->variable, sizeof search->variable, "%.*s", length, word);
            search->width = count / search->modes;
            break;
        }
        word += length;
    }
    return STATUS_OK;
}

enum status trace_search_read(struct trace_search *search, const struct trace_file *file,
                              struct error *error)
{
    static const char *const names[MODE_FIGURES] = {"potential",      "found",  "share",
                                                    "greatest_share", "weight", "held"};
    *search = (struct trace_search){
        .most_starts = count_of(file, "most_starts"),
        .hot_end_modes = count_of(file, "hot_end_modes"),
        .is_saturated = count_of(file, "saturated"),
        .is_weighed = count_of(file, "weighed"),
        .is_implicit = count_of(file, "implicit"),
        .begins_in_first_mode = count_of(file, "begins_in_first_mode"),
        .reference_barrier = trace_attribute_number(file->id, "/search", "reference_barrier"),
    };
    if (!trace_file_has(file, "search", "found"))
        return STATUS_OK;
    for (size_t figure = 0; figure < MODE_FIGURES; figure++)
        TRY(read_all(file, names[figure], MOST_MODES, &search->modes, &search->figures[figure],
                     error));
    TRY(read_all(file, "start_mode", MOST_STARTS, &search->starts, &search->start_mode, error));
    TRY(read_all(file, "start_angle", MOST_STARTS, &search->starts, &search->start_angle, error));
    return read_means(search, file, error);
}

void trace_search_free(struct trace_search *search)
{
    for (size_t figure = 0; figure < MODE_FIGURES; figure++)
        free(search->figures[figure]);
    free(search->start_mode);
    free(search->start_angle);
    free(search->means);
    *search = (struct trace_search){0};
}
