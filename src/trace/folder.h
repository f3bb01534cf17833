/* The folder OUT.h5.run, which holds a run until it is finished, as anyone may read it.
 *
 *     checkpoint-N  the state after N scans: the last two, and the anchor
 *     journal       the draws of ladder 0 that follow those of the base, only ever appended to
 *     ladder-K/     the last two checkpoints and the journal of each other ladder
 *     base.h5       a file with no draws, or the output that is being extended
 *     partial-*     files being written, which get their real names by a rename
 *     lock          held by the job that is running
 *
 * The anchor is the checkpoint at the base's last draw. It and those of warm-up hold all the
 * ladders; later ones hold one. A ladder with no whole checkpoint of its own is at the anchor. */
#ifndef TRACE_FOLDER_H
#define TRACE_FOLDER_H

#include "trace/checkpoint.h"
#include "trace/disk.h"

#define FOLDER_BASE "base.h5"
#define FOLDER_JOURNAL "journal"
#define FOLDER_PARTIAL "partial-"
#define FOLDER_PARTIAL_CHECKPOINT FOLDER_PARTIAL "checkpoint"
#define FOLDER_LOCK "lock"

struct folder {
    struct path output; /* with symbolic links followed, so that a run has one folder */
    struct path path;
};

struct folder folder_of(const char *output);
/* Where a ladder's files are, which for ladder 0 is the run's folder itself. */
struct folder folder_of_ladder(const struct folder *folder, size_t ladder);
struct path folder_file(const struct folder *folder, const char *name);
struct path folder_checkpoint(const struct folder *folder, size_t scans);
struct path folder_journal(const struct folder *folder, size_t ladder);

/* The scans of the newest checkpoint that is older than `limit`; false if there is none. */
bool folder_find(const struct folder *folder, size_t limit, size_t *scans);
/* The same for the ladders that have a folder of their own. */
bool folder_find_ladder(const struct folder *folder, size_t limit, size_t *ladder);
bool folder_has_run(const struct folder *folder);

/* Writes a checkpoint. Of the others it keeps the anchor and the one of `*last_saved` scans, and
 * it then brings that number up to date. */
enum status folder_save(const struct folder *folder, const struct checkpoint *checkpoint,
                        size_t *last_saved, struct error *error);

/* Removes the checkpoints from scan `first` up to `limit`. */
enum status folder_remove_checkpoints(const struct folder *folder, size_t first, size_t limit,
                                      struct error *error);
/* Removes the files that were being written, but one that is named `spared`, if that is not NULL.
 * A `collect` that loses its own tries again. */
void folder_remove_partial(const struct folder *folder, const char *spared);
/* Removes the checkpoints, partial files and journal. */
enum status folder_empty(const struct folder *folder, struct error *error);
enum status folder_remove_ladders(const struct folder *folder, struct error *error);

#endif
