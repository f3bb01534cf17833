/* Finds the best state that a run's folder holds, and changes nothing. A checkpoint counts only if
 * it is whole, together with the draws that it counts; those passed over are named in `warnings`.
 * Call checkpoint_free whether or not these succeed. */
#ifndef TRACE_RECOVERY_H
#define TRACE_RECOVERY_H

#include "trace/folder.h"

/* The newest checkpoint of one folder. That of the run's own folder speaks for the whole run. */
enum status recover_newest(const struct folder *folder, struct checkpoint *checkpoint,
                           bool *is_found, struct text *warnings, struct error *error);

enum status recover_anchor(const struct folder *folder, const struct checkpoint *newest,
                           struct checkpoint *anchor, struct error *error);

/* Replaces the parts of the run's newest checkpoint, which is warm, by one for each of `count`
 * ladders. If it has several ladders in one journal, as in format 1, it is left as it is. */
enum status recover_ladders(const struct folder *folder, struct checkpoint *checkpoint,
                            size_t first, size_t count, struct text *warnings, struct error *error);

/* Whether its one part has draws of several ladders. */
bool has_shared_journal(const struct checkpoint *checkpoint);

/* One file, unchecked against the journals. STATUS_FAILED means damage. The message is a predicate,
 * to follow the file's name. */
enum status checkpoint_read(struct checkpoint *checkpoint, const char *path, struct error *error);

#endif
