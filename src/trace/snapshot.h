/* Whole files from a run that is going on, was stopped or was killed. They hold its draws up to its
 * last checkpoint. Nothing here takes a lock, or writes to a file that the run uses. */
#ifndef TRACE_SNAPSHOT_H
#define TRACE_SNAPSHOT_H

#include "base/error.h"
#include "base/text.h"

#include <stdbool.h>

struct snapshot {
    char *path;           /* the file to open */
    bool is_temporary;    /* assembled in $TMPDIR; it may be unlinked as soon as it is open */
    struct text warnings; /* on damaged checkpoints that were passed over */
};

/* If `output` has no unfinished run beside it, the path is `output` itself, whether or not that
 * exists. A run still in warm-up is bad input. Call snapshot_free whether or not this succeeds. */
enum status snapshot_take(struct snapshot *snapshot, const char *output, struct error *error);
/* Removes the temporary file, if it is still there. */
void snapshot_free(struct snapshot *snapshot);

struct collection {
    size_t draws, draws_requested;
};

/* Replaces `output` with a whole file, or writes that to `destination` if it is not NULL. */
enum status snapshot_collect(const char *output, const char *destination,
                             struct collection *collection, struct text *warnings,
                             struct error *error);

#endif
