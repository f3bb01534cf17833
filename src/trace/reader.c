#include "trace/reader.h"

#include "trace/checkpoint.h"
#include "trace/reader_values.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    LARGEST_CACHED_CHUNK = 1 << 23
};

static enum status open_hdf5(struct trace_file *file, const char *path, struct error *error)
{
    struct stat about;
    if (stat(path, &about) != 0 || access(path, R_OK) != 0)
        return BAD_INPUT(error, "%s: %s", file->name, strerror(errno));
    if (!S_ISREG(about.st_mode) || H5Fis_hdf5(path) <= 0)
        return BAD_INPUT(error, "%s: not an HDF5 file; expected the output of 'mmhmc run'",
                         file->name);
    const hid_t properties = H5Pcreate(H5P_FILE_ACCESS);
    /* Draws are read in order, so only a dataset's latest chunk is worth keeping. */
    H5Pset_cache(properties, 0, 1, LARGEST_CACHED_CHUNK, 1);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
    /* Many cluster file systems have no locks, and a whole file is never written again. */
    H5Pset_file_locking(properties, false, true);
#endif
    file->id = H5Fopen(path, H5F_ACC_RDONLY, properties);
    H5Pclose(properties);
    if (file->id < 0)
        return BAD_INPUT(error, "%s: the file is truncated or damaged", file->name);
    return STATUS_OK;
}

static bool attribute_is(const struct trace_file *file, const char *group, const char *name,
                         const char *expected)
{
    char *text = trace_attribute_text(file->id, group, name);
    const bool matches = text && strcmp(text, expected) == 0;
    free(text);
    return matches;
}

static enum status check_format(const struct trace_file *file, struct error *error)
{
    if (!attribute_is(file, "/", "program", "mmhmc"))
        return BAD_INPUT(error, "%s: an HDF5 file, but not one that mmhmc wrote", file->name);
    const double version = trace_attribute_number(file->id, "/", "format_version");
    if (!(version >= 1 && version <= OUTPUT_FORMAT_VERSION))
        return BAD_INPUT(error, "%s: its format is version %g, and this mmhmc reads up to %d",
                         file->name, version, OUTPUT_FORMAT_VERSION);
    return STATUS_OK;
}

static enum status read_shape(const struct trace_file *file, const char *group, const char *name,
                              size_t *chains, size_t *length, struct error *error)
{
    struct trace_array array;
    enum status status = trace_array_open(&array, file, group, name, error);
    if (status == STATUS_OK && array.axis_count != 2)
        status = TRACE_DAMAGED(&array, error);
    *chains = array.shape[0];
    *length = array.shape[1];
    trace_array_close(&array);
    return status;
}

static enum status read_sizes(struct trace_file *file, struct error *error)
{
    if (trace_file_has(file, "sample_stats", "lp"))
        TRY(read_shape(file, "sample_stats", "lp", &file->chains, &file->draws, error));
    if (file->chains == 0 || file->draws == 0)
        return BAD_INPUT(error, "%s: no draws yet, as the run has not got past its warm-up",
                         file->name);
    size_t ladders;
    TRY(read_shape(file, "tempering", "beta", &ladders, &file->rungs, error));
    if (ladders != file->chains || file->rungs == 0)
        return BAD_INPUT(error, "%s: /tempering/beta is damaged", file->name);
    return STATUS_OK;
}

static enum status read_attributes(struct trace_file *file, struct error *error)
{
    const struct {
        const char *group, *name;
        char **text;
    } required[] = {
        {"/", "model", &file->model},
        {"/", "data_checksum", &file->checksum},
        {"/", "config", &file->config},
        {"/posterior", "variables", &file->variables},
    };
    for (size_t i = 0; i < sizeof required / sizeof *required; i++) {
        *required[i].text = trace_attribute_text(file->id, required[i].group, required[i].name);
        if (!*required[i].text)
            return BAD_INPUT(error, "%s: the attribute '%s' of %s is missing or damaged",
                             file->name, required[i].name, required[i].group);
    }
    file->evidence_obstacle = trace_attribute_text(file->id, "/tempering", "evidence_obstacle");
    file->is_multimodal = trace_attribute_number(file->id, "/", "multimodal") == 1;
    const double requested = trace_attribute_number(file->id, "/", "draws_requested");
    file->draws_requested = requested >= 0 && requested < 1e18 ? (size_t)requested : file->draws;
    file->sampling_time = trace_attribute_number(file->id, "/sample_stats", "sampling_time");
    file->path = PATH_REFERENCE;
    for (enum path_kind path = PATH_POWER; path < PATH_AUTO; path++)
        if (attribute_is(file, "/tempering", "path", path_name(path)))
            file->path = path;
    return STATUS_OK;
}

static enum status read_thinning(struct trace_file *file, struct error *error)
{
    file->stride = 1;
    if (H5Lexists(file->id, THINNED_GROUP, H5P_DEFAULT) <= 0)
        return STATUS_OK;
    const double stride = trace_attribute_number(file->id, THINNED_GROUP, "stride");
    file->thinned = trace_attribute_text(file->id, THINNED_GROUP, "variables");
    if (!file->thinned || !(stride >= 1 && stride < 1e18))
        return BAD_INPUT(error, "%s: /" THINNED_GROUP " is damaged", file->name);
    file->stride = (size_t)stride;
    char *all;
    if (asprintf(&all, "%s%s%s", file->variables, *file->variables ? " " : "", file->thinned) < 0)
        return OUT_OF_MEMORY(error);
    free(file->variables);
    file->variables = all;
    return STATUS_OK;
}

enum status trace_file_open(struct trace_file *file, const char *path, const char *name,
                            struct error *error)
{
    *file = (struct trace_file){.name = strdup(name)};
    if (!file->name)
        return OUT_OF_MEMORY(error);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    TRY(open_hdf5(file, path, error));
    TRY(check_format(file, error));
    TRY(read_sizes(file, error));
    TRY(read_attributes(file, error));
    return read_thinning(file, error);
}

void trace_file_close(struct trace_file *file)
{
    if (file->id > 0)
        H5Fclose(file->id);
    free(file->name);
    free(file->model);
    free(file->checksum);
    free(file->config);
    free(file->variables);
    free(file->thinned);
    free(file->evidence_obstacle);
    *file = (struct trace_file){0};
}

bool trace_file_has(const struct trace_file *file, const char *group, const char *name)
{
    char path[512];
    snprintf(path, sizeof path, "/%s/%s", group, name);
    return H5Lexists(file->id, path, H5P_DEFAULT) > 0;
}

const char *trace_file_group_of(const struct trace_file *file, const char *variable)
{
    return file->thinned && trace_file_has(file, THINNED_GROUP, variable) ? THINNED_GROUP
                                                                          : "posterior";
}

enum status trace_file_rungs(const struct trace_file *file, const char *group, const char *name,
                             size_t chain, double *values, struct error *error)
{
    struct trace_array array;
    enum status status = trace_array_open(&array, file, group, name, error);
    for (size_t rung = 0; status == STATUS_OK && rung < file->rungs; rung++) {
        const double *value;
        status = trace_array_row(&array, chain, rung, &value, error);
        if (status == STATUS_OK)
            values[rung] = *value;
    }
    trace_array_close(&array);
    return status;
}
