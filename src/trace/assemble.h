/* Turns a run's folder into an output file. */
#ifndef TRACE_ASSEMBLE_H
#define TRACE_ASSEMBLE_H

#include "trace/folder.h"

/* Copies the base into `file`, which is empty and open at `path`, and adds the journal's draws and
 * the checkpoint. It closes `file`. `name` stands for the result in messages. */
enum status assemble(const struct folder *folder, const struct checkpoint *checkpoint, int file,
                     const char *path, const char *name, struct error *error);

/* HDF5 1.10 crashes at exit if it once failed to close a file, as on a full disk. A program that
 * closes all its own files can call this first, to go without HDF5's clean-up. */
void assemble_forgo_exit_handler(void);

#endif
