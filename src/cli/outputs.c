#include "cli/outputs.h"

enum status outputs_open(struct outputs *outputs, const struct argument_list *paths,
                         struct error *error)
{
    outputs->count = 0;
    outputs->pools = (struct pools){0};
    for (size_t i = 0; i < paths->count; i++)
        TRY(trace_file_open(&outputs->files[outputs->count++], paths->items[i], paths->items[i],
                            error));
    return pools_create(&outputs->pools, outputs->files, outputs->count, error);
}

void outputs_close(struct outputs *outputs)
{
    pools_free(&outputs->pools);
    while (outputs->count > 0)
        trace_file_close(&outputs->files[--outputs->count]);
}
