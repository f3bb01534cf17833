/* One ladder's draws and checkpoints, as the rank that leads its team writes them. */
#ifndef TRACE_JOURNAL_H
#define TRACE_JOURNAL_H

#include "trace/folder.h"

struct journal {
    const struct folder *folder; /* the run's */
    size_t ladder;
    int file; /* negative while it is closed; it is opened again when needed */
    struct seal written;
    size_t sent;       /* the bytes that have been started on their way to the disk */
    size_t last_saved; /* the scans of the newest checkpoint */
};

/* Readies a ladder's files to go on from `part`, and removes all that came after it. Call
 * journal_close whether or not this succeeds. */
enum status journal_begin(struct journal *journal, const struct folder *folder,
                          const struct checkpoint_part *part, struct error *error);
enum status journal_append(struct journal *journal, const double *draws, size_t count,
                           struct error *error);
enum status journal_sync(struct journal *journal, struct error *error);
/* Seals the draws into `part`, and saves that, with all else from `checkpoint`. The part must be
 * past the anchor. */
enum status journal_save(struct journal *journal, const struct checkpoint *checkpoint,
                         struct checkpoint_part *part, struct error *error);
/* False, with errno set, if a write that was put off has failed. */
bool journal_close(struct journal *journal);

#endif
