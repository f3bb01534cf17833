#include "tempering/schedule.h"

#include "base/memory.h"

#include <math.h>

enum {
    SHORTEST_WINDOW = 5,
    SHORTEST_REVIEW = 100,
    TUNE_CHAINS = TUNE_METRICS | CHOOSE_LENGTHS,
};

struct stage {
    double end; /* as a share of the stretch */
    unsigned tasks;
};

static const struct stage single[] = {
    {0.01, TUNE_CHAINS},
    {0.025, TUNE_CHAINS},
    {0.05, TUNE_CHAINS},
    {0.1, TUNE_CHAINS},
    {0.2, TUNE_CHAINS},
    {0.4, TUNE_CHAINS},
    {0.85, TUNE_CHAINS | CHOOSE_FIELDS | REVIEW},
};

/* The ladder settles before the fields. */
static const struct stage tempered[] = {
    {0.01, TUNE_METRICS},
    {0.025, TUNE_METRICS},
    {0.05, TUNE_METRICS | SPACE_LADDER},
    {0.09, TUNE_CHAINS | SPACE_LADDER},
    {0.15, TUNE_CHAINS | SPACE_LADDER},
    {0.25, TUNE_METRICS | SPACE_LADDER},
    {0.42, TUNE_CHAINS | SPACE_LADDER},
    {0.78, TUNE_METRICS | SPACE_LADDER | REVIEW},
    {0.9, TUNE_CHAINS | CHOOSE_FIELDS},
};

static unsigned tasks_that_apply(const struct ensemble_settings *settings, size_t length)
{
    return TUNE_CHAINS | CHOOSE_FIELDS |
           (!settings->betas.values && length > 1 ? SPACE_LADDER : 0) |
           (length >= SHORTEST_REVIEW ? REVIEW : 0);
}

struct schedule schedule_make(const struct ensemble_settings *settings, size_t start, size_t length)
{
    const struct stage *stages = settings->rungs > 1 ? tempered : single;
    const size_t count = settings->rungs > 1 ? COUNT_OF(tempered) : COUNT_OF(single);
    struct schedule schedule = {0};
    size_t done = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t end = (size_t)ceil(stages[i].end * (double)length - 1e-9);
        const unsigned tasks = stages[i].tasks & tasks_that_apply(settings, end - done);
        /* A short warm-up runs windows together, but keeps the task that comes only once. */
        if (tasks & CHOOSE_FIELDS ? end == done : end - done < SHORTEST_WINDOW || end == length)
            continue;
        schedule.windows[schedule.count++] = (struct window){start + end, end - done, tasks};
        done = end;
    }
    if (done < length)
        schedule.windows[schedule.count++] = (struct window){start + length, length - done, 0};
    return schedule;
}

const struct window *schedule_find(const struct schedule *schedule, size_t scans)
{
    for (size_t i = 0; i < schedule->count; i++)
        if (schedule->windows[i].end > scans)
            return &schedule->windows[i];
    return NULL;
}
