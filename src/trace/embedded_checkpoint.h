/* The checkpoint that an output file carries, so that the file alone can be extended. */
#ifndef TRACE_EMBEDDED_CHECKPOINT_H
#define TRACE_EMBEDDED_CHECKPOINT_H

#include "trace/checkpoint.h"
#include "trace/netcdf.h"

void embedded_checkpoint_write(struct netcdf *file, const struct checkpoint *checkpoint);

/* Call checkpoint_free whether or not this succeeds. */
enum status embedded_checkpoint_read(const char *path, struct checkpoint *checkpoint,
                                     struct error *error);

#endif
