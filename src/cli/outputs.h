/* Opens the output files that a command names, whether their jobs are finished or not. */
#ifndef CLI_OUTPUTS_H
#define CLI_OUTPUTS_H

#include "analysis/pool.h"
#include "console/arguments.h"

struct outputs {
    struct trace_file files[ARGUMENT_LIST_CAPACITY];
    size_t count;
    struct pools pools;
};

/* Call the destructor whether or not this succeeds. */
enum status outputs_open(struct outputs *outputs, const struct argument_list *paths,
                         struct error *error);
void outputs_close(struct outputs *outputs);

#endif
