/* Turns a run's folder into an output file. */
#ifndef TRACE_ASSEMBLE_H
#define TRACE_ASSEMBLE_H

#include "trace/folder.h"

struct assembly {
    const struct folder *folder;
    const struct checkpoint *checkpoint; /* the file gets the draws that all its parts have */
    const char *path;
    const char *name; /* stands for the result in messages */
};

/* Copies the base into `file`, which is empty and open at the path, and closes that. It adds the
 * checkpoint, which has all the ladders, and room for the draws. `*has_places` says whether several
 * processes can then fill it in at once. */
enum status assemble_begin(const struct assembly *assembly, int file, bool *has_places,
                           struct error *error);

/* Adds the draws of the checkpoint's parts. If `is_shared`, others may be adding theirs. */
enum status assemble_fill(const struct assembly *assembly, bool is_shared, struct error *error);

/* HDF5 1.10 crashes at exit if it once failed to close a file, as on a full disk. A program that
 * closes all its own files can call this first, to go without HDF5's clean-up. */
void assemble_forgo_exit_handler(void);

#endif
