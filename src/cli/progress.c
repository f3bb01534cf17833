#include "cli/progress.h"

#include "base/clock.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>

#define SHORTEST_LOG_SECONDS 10.0
#define LONGEST_LOG_SECONDS 600.0

void progress_open(struct progress *progress)
{
    *progress = (struct progress){0};
    bar_open(&progress->bar);
}

/* Warm-up changes the cost of a scan, so the pace is that of the later part of the job so far. */
static double seconds_left(struct progress *progress, struct run_progress now, double time)
{
    if (now.total == SIZE_MAX || now.may_go_on)
        return NAN;
    if (time - progress->newer.time > 1 + (time - progress->began_at) / 4) {
        progress->older = progress->newer;
        progress->newer = (struct milestone){time, now.done};
    }
    return (double)(now.total - now.done) * (time - progress->older.time) /
           (double)(now.done - progress->older.done);
}

static void describe(struct text *line, struct run_progress now, double elapsed, double left)
{
    if (now.done == 0 && now.warmup > 0) /* the search's scans are not counted */
        text_append(line, "warm-up, ");
    else if (now.warmup == SIZE_MAX)
        text_append(line, "warm-up %zu, ", now.done);
    else if (now.done < now.warmup)
        text_append(line, "warm-up %zu/%zu, ", now.done, now.warmup);
    else if (now.may_go_on)
        text_append(line, "draw %zu, ", now.done - now.warmup);
    else
        text_append(line, "draw %zu/%zu, ", now.done - now.warmup, now.total - now.warmup);
    const bool awaits = now.may_go_on && now.done >= now.warmup;
    if (awaits || *now.activity)
        text_append(line, "%s%s, ", awaits ? "waiting for " : "",
                    *now.activity ? now.activity : "a review");
    text_append_duration(line, elapsed);
    text_append(line, " so far");
    if (isfinite(left)) {
        text_append(line, ", about ");
        text_append_duration(line, left);
        text_append(line, " left");
    }
}

void progress_show(struct progress *progress, struct run_progress now)
{
    const double time = clock_wall();
    if (!progress->has_begun) {
        progress->has_begun = true;
        progress->began_at = time;
        progress->older = progress->newer = (struct milestone){time, now.done};
        progress->next_at = progress->bar.is_terminal ? time : time + SHORTEST_LOG_SECONDS;
    }
    const bool ends_bar = progress->bar.is_terminal && now.done == now.total && !now.may_go_on;
    if (time < progress->next_at && !ends_bar)
        return;
    const double elapsed = time - progress->began_at;
    const double fraction = (double)now.done / (double)now.total;
    struct text line = {0};
    describe(&line, now, elapsed, seconds_left(progress, now, time));
    const bool has_end = now.total != SIZE_MAX && !now.may_go_on;
    if (progress->bar.is_terminal && has_end)
        bar_draw(&progress->bar, fraction, ends_bar ? "assembling the output" : text_string(&line));
    else if (progress->bar.is_terminal)
        bar_draw_words(&progress->bar, text_string(&line));
    else if (has_end)
        fprintf(stderr, "%3.0f%% %s\n", floor(100 * fraction), text_string(&line));
    else
        fprintf(stderr, "%s\n", text_string(&line));
    text_free(&line);
    const double log_seconds = fmin(fmax(elapsed / 2, SHORTEST_LOG_SECONDS), LONGEST_LOG_SECONDS);
    progress->next_at = time + (progress->bar.is_terminal ? BAR_REDRAW_SECONDS : log_seconds);
}

void progress_clear(struct progress *progress)
{
    bar_clear(&progress->bar);
}
