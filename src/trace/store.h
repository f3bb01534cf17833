/* A run's folder, as the one process that holds its lock writes it. After a kill at any instant,
 * what is on disk is a run that store_load can continue. */
#ifndef TRACE_STORE_H
#define TRACE_STORE_H

#include "trace/base_file.h"
#include "trace/folder.h"

struct store {
    struct folder folder;
    int lock, journal;
    struct seal written; /* the journal so far */
    size_t last_saved;   /* the scans of the newest checkpoint */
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

/* Writes the base file, unless the one that `checkpoint` counts on is there and whole. */
enum status store_ensure_base(const struct store *store, struct checkpoint *checkpoint,
                              const struct base_file *contents, struct error *error);

enum status store_append(struct store *store, const double *draws, size_t count,
                         struct error *error);

/* Seals the journal into `checkpoint`, and saves that. */
enum status store_save(struct store *store, struct checkpoint *checkpoint, struct error *error);

/* Makes the output from the checkpoint that was saved last, and empties the folder. */
enum status store_finish(struct store *store, const struct checkpoint *checkpoint,
                         struct error *error);

#endif
