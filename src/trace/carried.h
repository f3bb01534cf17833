/* The checkpoint that an output file carries, so that the file alone can be extended. */
#ifndef TRACE_CARRIED_H
#define TRACE_CARRIED_H

#include "trace/checkpoint.h"
#include "trace/netcdf.h"

void carried_write(struct netcdf *file, const struct checkpoint *checkpoint);

/* Call checkpoint_free whether or not this succeeds. */
enum status carried_read(const char *path, struct checkpoint *checkpoint, struct error *error);

#endif
