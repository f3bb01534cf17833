#ifndef TRACE_MAGNETIC_H
#define TRACE_MAGNETIC_H

#include "trace/base_file.h"
#include "trace/netcdf.h"

/* Writes /magnetic and /metric. Each rung's L is drawn again from its stream, so only one is held
 * at a time. */
void magnetic_write(struct netcdf *file, const struct base_file *base);

#endif
