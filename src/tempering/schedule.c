#include "tempering/schedule.h"

#include "base/memory.h"

#include <math.h>

enum {
    SHORTEST_WINDOW = 5,
    SHORTEST_REFIT = 30,
    TUNE_CHAINS = TUNE_METRICS | CHOOSE_LENGTHS,
};

struct stage {
    double end; /* as a share of warm-up */
    unsigned tasks;
};

static const struct stage single[] = {
    {0.01, TUNE_CHAINS},
    {0.025, TUNE_CHAINS},
    {0.05, TUNE_CHAINS},
    {0.1, TUNE_CHAINS},
    {0.2, TUNE_CHAINS},
    {0.4, TUNE_CHAINS},
    {0.85, TUNE_CHAINS | CHOOSE_FIELDS},
};

/* The reference settles before the ladder, and the ladder before the fields. Explorers keep their
 * first length, because one that is still falling would always choose a longer one. */
static const struct stage tempered[] = {
    {0.01, TUNE_METRICS},
    {0.025, TUNE_METRICS},
    {0.05, TUNE_METRICS},
    {0.1, TUNE_METRICS},
    {0.13, TUNE_METRICS | END_EXPLORATION},
    {0.15, TUNE_METRICS | SPACE_LADDER},
    {0.18, TUNE_CHAINS | SPACE_LADDER},
    {0.24, TUNE_CHAINS | SPACE_LADDER},
    {0.36, TUNE_METRICS | SPACE_LADDER | REFIT_REFERENCE},
    {0.5, TUNE_CHAINS | SPACE_LADDER},
    {0.82, TUNE_METRICS | SPACE_LADDER},
    {0.92, TUNE_CHAINS | CHOOSE_FIELDS},
};

static unsigned tasks_that_apply(const struct ensemble_settings *settings, size_t length)
{
    unsigned tasks = TUNE_CHAINS | CHOOSE_FIELDS;
    if (!settings->betas.values && length > 1)
        tasks |= SPACE_LADDER;
    if (settings->path == PATH_REFERENCE)
        tasks |= END_EXPLORATION | (length >= SHORTEST_REFIT ? REFIT_REFERENCE : 0);
    return tasks;
}

struct schedule schedule_make(const struct ensemble_settings *settings)
{
    const struct stage *stages = settings->rungs > 1 ? tempered : single;
    const size_t count = settings->rungs > 1 ? COUNT_OF(tempered) : COUNT_OF(single);
    struct schedule schedule = {0};
    size_t done = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t end = (size_t)ceil(stages[i].end * (double)settings->warmup - 1e-9);
        const unsigned tasks = stages[i].tasks & tasks_that_apply(settings, end - done);
        /* A short warm-up runs windows together, but keeps the tasks that come only once. */
        const bool is_needed = tasks & (END_EXPLORATION | CHOOSE_FIELDS);
        if (is_needed ? end == done : end - done < SHORTEST_WINDOW || end == settings->warmup)
            continue;
        schedule.windows[schedule.count++] = (struct window){end, end - done, tasks};
        if (tasks & END_EXPLORATION)
            schedule.exploration = end;
        done = end;
    }
    if (done < settings->warmup)
        schedule.windows[schedule.count++] =
            (struct window){settings->warmup, settings->warmup - done, 0};
    return schedule;
}

const struct window *schedule_find(const struct schedule *schedule, size_t scans)
{
    for (size_t i = 0; i < schedule->count; i++)
        if (schedule->windows[i].end == scans)
            return &schedule->windows[i];
    return NULL;
}
