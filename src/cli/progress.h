/* Progress on standard error: a bar on a terminal, and an occasional plain line in a log. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include "console/bar.h"
#include "run/run.h"

/* A moment of the run. */
struct milestone {
    double time;
    size_t done;
};

struct progress {
    struct bar bar;
    bool has_begun;
    double began_at, next_at;
    struct milestone older, newer; /* the pace is measured from the older */
};

void progress_open(struct progress *progress);
void progress_show(struct progress *progress, struct run_progress now);
/* Wipes the bar, so that a message can be printed. */
void progress_clear(struct progress *progress);

#endif
