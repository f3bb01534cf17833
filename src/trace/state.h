/* How far a run has got, from what it has saved. This takes no lock and reads no draws. */
#ifndef TRACE_STATE_H
#define TRACE_STATE_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

struct run_state {
    bool is_finished; /* not if it is being extended, nor if its output was only collected */
    size_t scans;     /* of warm-up, and of every ladder since. It grows with all saved work */
};

/* It is bad input if there is no such run. */
enum status run_state_read(const char *output, struct run_state *state, struct error *error);

#endif
