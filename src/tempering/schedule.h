/* The windows of a stretch of warm-up, and what happens at the end of each. */
#ifndef TEMPERING_SCHEDULE_H
#define TEMPERING_SCHEDULE_H

#include "tempering/settings.h"

enum window_task {
    TUNE_METRICS = 1,
    CHOOSE_LENGTHS = 2, /* of trajectories; with TUNE_METRICS */
    CHOOSE_FIELDS = 4,  /* with CHOOSE_LENGTHS */
    SPACE_LADDER = 8,
    REVIEW = 16, /* see warmup_review.h */
};

struct window {
    size_t end, length; /* in scans; the end counts from the start of the run */
    unsigned tasks;
};

/* The last window tunes nothing but the step sizes. */
struct schedule {
    struct window windows[16];
    size_t count;
};

/* For `length` scans that follow the first `start`. */
struct schedule schedule_make(const struct ensemble_settings *settings, size_t start,
                              size_t length);
/* The window of the scan that follows the first `scans`, or NULL. */
const struct window *schedule_find(const struct schedule *schedule, size_t scans);

#endif
