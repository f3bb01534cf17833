/* Keeps a second job off a run. The kernel holds the lock, so it dies with its job. */
#ifndef TRACE_LOCK_H
#define TRACE_LOCK_H

#include "trace/folder.h"

/* Makes the folder if need be, and waits up to `patience` seconds for a job that is dying. `*lock`
 * is negative after a failure. Where the file system has no locks, `warnings` says so. */
enum status lock_acquire(int *lock, const struct folder *folder, double patience,
                         struct text *warnings, struct error *error);

/* What only this job's lock file holds. */
struct lock_signature {
    char text[512];
};

/* Lets the job's other ranks share the lock, and says what they must find in it. */
struct lock_signature lock_share(int lock);
/* For such a rank. Negative if it does not see that very file, as on a node with a disk of its own.
 * While it holds the result open, no later job can begin, even if rank 0 has died. */
int lock_join(const struct folder *folder, const struct lock_signature *signature);

/* Also removes the folder, if it is empty. */
void lock_release(int lock, const struct folder *folder);

#endif
