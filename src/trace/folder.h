/* The folder OUT.h5.run, which holds a run until it is finished, as anyone may read it.
 *
 *     checkpoint-N  the state after N scans: the last two, and the first since warm-up
 *     base.h5       a file with no draws, or the output that is being extended
 *     journal       the draws that follow those of the base, only ever appended to
 *     partial-*     files being written, which get their real names by a rename
 *     lock          held by the job that is running */
#ifndef TRACE_FOLDER_H
#define TRACE_FOLDER_H

#include "trace/checkpoint.h"
#include "trace/disk.h"

#define FOLDER_BASE "base.h5"
#define FOLDER_JOURNAL "journal"
#define FOLDER_PARTIAL "partial-"
#define FOLDER_LOCK "lock"

struct folder {
    struct path output; /* with symbolic links followed, so that a run has one folder */
    struct path path;
};

struct folder folder_of(const char *output);
struct path folder_file(const struct folder *folder, const char *name);
struct path folder_checkpoint(const struct folder *folder, size_t scans);

/* The scans of the newest checkpoint that is older than `limit`; false if there is none. */
bool folder_find(const struct folder *folder, size_t limit, size_t *scans);
bool folder_has_run(const struct folder *folder);

/* Loads the newest checkpoint that is whole, together with the draws that it counts. Those passed
 * over are named in `warnings`. Call checkpoint_free whether or not this succeeds. */
enum status folder_load(const struct folder *folder, struct checkpoint *checkpoint, bool *is_found,
                        struct text *warnings, struct error *error);

/* Removes the files that were being written. A `collect` that loses its own tries again. */
void folder_remove_partial(const struct folder *folder);

#endif
