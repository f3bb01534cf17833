/* A run's folder, as rank 0 writes it; journal.h has the files of each ladder. After a kill at any
 * instant, what is on disk is a run that store_load can continue. */
#ifndef TRACE_STORE_H
#define TRACE_STORE_H

#include "trace/base_file.h"
#include "trace/folder.h"

struct store {
    struct folder folder;
    int lock;
    size_t last_saved; /* the scans of the newest checkpoint */
};

enum saved_run {
    SAVED_NOWHERE,
    SAVED_IN_FOLDER,
    SAVED_IN_OUTPUT,
};

/* Takes the lock. Call store_close whether or not this succeeds. */
enum status store_open(struct store *store, const char *output, double patience,
                       struct text *warnings, struct error *error);
void store_close(struct store *store);

/* Finds the best state to go on from, and changes nothing. */
enum status store_load(const struct store *store, struct checkpoint *checkpoint,
                       enum saved_run *where, struct text *warnings, struct error *error);

/* Removes all that the folder holds but the lock. */
enum status store_tidy(const struct store *store, struct error *error);

/* Readies the folder to go on from `checkpoint`, which came from `where`. If that is nowhere, any
 * earlier run and its output are removed. */
enum status store_begin(struct store *store, struct checkpoint *checkpoint, enum saved_run where,
                        struct error *error);

/* Whether the base file that `checkpoint` counts on is there and whole. It is a failure if it is
 * not, and held draws. */
enum status store_check_base(const struct store *store, const struct checkpoint *checkpoint,
                             bool *is_whole, struct error *error);
enum status store_write_base(const struct store *store, struct checkpoint *checkpoint,
                             const struct base_file *contents, struct error *error);

/* For a checkpoint that has no draws but those already sealed. */
enum status store_save(struct store *store, const struct checkpoint *checkpoint,
                       struct error *error);

/* The draft is the output while it is being assembled. This begins it as assemble_begin does. */
struct path store_draft(const struct folder *folder);
enum status store_begin_draft(const struct store *store, const struct checkpoint *checkpoint,
                              bool *has_places, struct error *error);
/* Makes the draft the output, and empties the folder. All journals must be closed, or NFS would
 * keep hidden names for them. */
enum status store_finish(const struct store *store, struct error *error);

/* Gives each ladder its own journal, by way of an output with the draws so far. */
enum status store_upgrade(struct store *store, struct checkpoint *checkpoint, struct error *error);

#endif
