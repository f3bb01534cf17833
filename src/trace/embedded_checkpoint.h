/* The checkpoint that an output file carries, so that the file alone can be extended. The file has
 * the draws that all ladders have made; if some were further, it carries those draws too. */
#ifndef TRACE_EMBEDDED_CHECKPOINT_H
#define TRACE_EMBEDDED_CHECKPOINT_H

#include "trace/folder.h"
#include "trace/netcdf.h"

/* The status is about the folder's journals; the file keeps its own failures. */
enum status embedded_checkpoint_write(struct netcdf *file, const struct folder *folder,
                                      const struct checkpoint *checkpoint, struct error *error);

/* Call checkpoint_free whether or not this succeeds. */
enum status embedded_checkpoint_read(const char *path, struct checkpoint *checkpoint,
                                     struct error *error);

/* Writes the journals that the checkpoint of the folder's output counts on. */
enum status embedded_checkpoint_unpack(const struct folder *folder,
                                       const struct checkpoint *checkpoint, struct error *error);

#endif
