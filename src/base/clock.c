#include "base/clock.h"

#include <math.h>
#include <time.h>

static double read_clock(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double clock_wall(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

double clock_cpu(void)
{
    return read_clock(CLOCK_PROCESS_CPUTIME_ID);
}

void clock_sleep(double seconds)
{
    const struct timespec length = {(time_t)seconds, (long)(1e9 * fmod(seconds, 1))};
    nanosleep(&length, NULL);
}

void text_append_duration(struct text *text, double seconds)
{
    const double whole = round(seconds), minutes = floor(whole / 60), hours = floor(minutes / 60);
    if (whole < 10)
        text_append(text, "%.1fs", seconds);
    else if (minutes < 1)
        text_append(text, "%.0fs", whole);
    else if (hours < 1)
        text_append(text, "%.0fm%02.0fs", minutes, fmod(whole, 60));
    else if (hours < 48)
        text_append(text, "%.0fh%02.0fm", hours, fmod(minutes, 60));
    else
        text_append(text, "%.0fd%02.0fh", floor(hours / 24), fmod(hours, 24));
}
