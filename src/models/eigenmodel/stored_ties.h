/* Reads the ties in /observed_data of an output file, in whichever layout it has them. */
#ifndef MODELS_EIGENMODEL_STORED_TIES_H
#define MODELS_EIGENMODEL_STORED_TIES_H

#include "input/network/tie_rows.h"
#include "models/eigenmodel/state.h"
#include "trace/reader.h"

/* Call each result's destructor whether or not these succeed. */
enum status stored_ties_read_names(struct trace_labels *names, const struct trace_file *file,
                                   struct error *error);
enum status stored_ties_read_network(struct tie_rows *rows, const struct trace_file *file,
                                     const struct state_layout *at, struct error *error);
enum status stored_ties_read_held_out(struct tie_rows *rows, const struct trace_file *file,
                                      const struct state_layout *at, struct error *error);

bool stored_ties_has_held_out(const struct trace_file *file);

#endif
