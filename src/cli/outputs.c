#include "cli/outputs.h"

#include "models/registry.h"
#include "trace/snapshot.h"

#include <stdio.h>

/* A temporary file lives on while it is open, so nothing is left behind if we are killed later. */
static enum status open_output(struct trace_file *file, const char *output, struct error *error)
{
    *file = (struct trace_file){0};
    struct snapshot snapshot;
    enum status status = snapshot_take(&snapshot, output, error);
    fputs(text_string(&snapshot.warnings), stderr);
    if (status == STATUS_OK)
        status = trace_file_open(file, snapshot.path, output, error);
    snapshot_free(&snapshot);
    return status;
}

enum status outputs_open(struct outputs *outputs, const struct argument_list *paths,
                         struct error *error)
{
    outputs->count = 0;
    outputs->pools = (struct pools){0};
    for (size_t i = 0; i < paths->count; i++)
        TRY(open_output(&outputs->files[outputs->count++], paths->items[i], error));
    return pools_create(&outputs->pools, outputs->files, outputs->count, model_analysis_of, error);
}

void outputs_close(struct outputs *outputs)
{
    pools_free(&outputs->pools);
    while (outputs->count > 0)
        trace_file_close(&outputs->files[--outputs->count]);
}
