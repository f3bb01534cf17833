/* The windows of warm-up, and what happens at the end of each. */
#ifndef TEMPERING_SCHEDULE_H
#define TEMPERING_SCHEDULE_H

#include "tempering/settings.h"

enum window_task {
    TUNE_METRICS = 1,
    CHOOSE_LENGTHS = 2,  /* of trajectories; with TUNE_METRICS */
    CHOOSE_FIELDS = 4,   /* with CHOOSE_LENGTHS */
    END_EXPLORATION = 8, /* fit the first reference, and let the rungs take their betas */
    REFIT_REFERENCE = 16,
    SPACE_LADDER = 32,
};

struct window {
    size_t end, length; /* in scans */
    unsigned tasks;
};

/* On the reference path, warm-up begins with every rung at beta = 1 and without swaps, so that each
 * searches for a mode by itself. The last window tunes nothing but the step sizes. */
struct schedule {
    struct window windows[16];
    size_t count;
    size_t exploration; /* scans */
};

struct schedule schedule_make(const struct ensemble_settings *settings);
/* The window that ends once `scans` are done, or NULL. */
const struct window *schedule_find(const struct schedule *schedule, size_t scans);

#endif
