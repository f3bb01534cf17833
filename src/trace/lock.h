/* Keeps a second job off a run. The kernel holds the lock, so it dies with its job. */
#ifndef TRACE_LOCK_H
#define TRACE_LOCK_H

#include "trace/folder.h"

/* Makes the folder if need be, and waits up to `patience` seconds for a job that is dying. `*lock`
 * is negative after a failure. Where the file system has no locks, `warnings` says so. */
enum status lock_acquire(int *lock, const struct folder *folder, double patience,
                         struct text *warnings, struct error *error);

/* Also removes the folder, if it is empty. */
void lock_release(int lock, const struct folder *folder);

#endif
