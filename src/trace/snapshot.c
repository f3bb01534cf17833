#include "trace/snapshot.h"

#include <stdlib.h>
#include <string.h>

enum status snapshot_take(struct snapshot *snapshot, const char *output, struct error *error)
{
    *snapshot = (struct snapshot){.path = strdup(output)};
    return snapshot->path ? STATUS_OK : OUT_OF_MEMORY(error);
}

void snapshot_free(struct snapshot *snapshot)
{
    free(snapshot->path);
    text_free(&snapshot->notes);
}
