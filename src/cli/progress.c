#include "cli/progress.h"

#include "base/clock.h"

#include <fcntl.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define REDRAW_SECONDS 0.2
#define SHORTEST_LOG_SECONDS 10.0
#define LONGEST_LOG_SECONDS 600.0

enum {
    WIDEST_BAR = 30,
    USUAL_COLUMNS = 80,
};

/* mpirun gives its ranks a pipe for standard error, whatever its own is, so we look at its own. On
 * another node the parent is a daemon, which has no terminal. */
static int open_final_stream(void)
{
    if (isatty(STDERR_FILENO) || !getenv("OMPI_COMM_WORLD_SIZE"))
        return dup(STDERR_FILENO);
    char path[64], target[64] = "";
    snprintf(path, sizeof path, "/proc/%d/fd/%d", (int)getppid(), STDERR_FILENO);
    const bool is_device =
        readlink(path, target, sizeof target - 1) > 0 &&
        (strncmp(target, "/dev/pts/", 9) == 0 || strncmp(target, "/dev/tty", 8) == 0);
    return is_device ? open(path, O_WRONLY | O_NOCTTY | O_NONBLOCK) : -1;
}

void progress_open(struct progress *progress)
{
    *progress = (struct progress){.columns = USUAL_COLUMNS};
    const int stream = open_final_stream();
    if (stream < 0)
        return;
    const char *terminal = getenv("TERM");
    progress->is_terminal = isatty(stream) && !(terminal && strcmp(terminal, "dumb") == 0);
    struct winsize window;
    if (ioctl(stream, TIOCGWINSZ, &window) == 0 && window.ws_col > 0)
        progress->columns = window.ws_col;
    close(stream);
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

static void draw_bar(struct progress *progress, double fraction, const char *words)
{
    const int room = progress->columns - 1 - (int)strlen("[] 100% ");
    const int width = (int)fmax(0, fmin(WIDEST_BAR, room - 56));
    char bar[WIDEST_BAR + 1] = "";
    for (int i = 0; i < width; i++)
        bar[i] = i < (int)(fraction * width) ? '#' : '.';
    fprintf(stderr, "\r[%s] %3.0f%% %.*s\033[K", bar, floor(100 * fraction),
            room > width ? room - width : 0, words);
}

void progress_show(struct progress *progress, struct run_progress now)
{
    const double time = clock_wall();
    if (!progress->has_begun) {
        progress->has_begun = true;
        progress->began_at = time;
        progress->older = progress->newer = (struct milestone){time, now.done};
        progress->next_at = progress->is_terminal ? time : time + SHORTEST_LOG_SECONDS;
    }
    const bool ends_bar = progress->is_terminal && now.done == now.total && !now.may_go_on;
    if (time < progress->next_at && !ends_bar)
        return;
    const double elapsed = time - progress->began_at;
    const double fraction = (double)now.done / (double)now.total;
    struct text line = {0};
    describe(&line, now, elapsed, seconds_left(progress, now, time));
    const bool has_end = now.total != SIZE_MAX && !now.may_go_on;
    if (progress->is_terminal && has_end)
        draw_bar(progress, fraction, ends_bar ? "assembling the output" : text_string(&line));
    else if (progress->is_terminal)
        fprintf(stderr, "\r%.*s\033[K", progress->columns - 1, text_string(&line));
    else if (has_end)
        fprintf(stderr, "%3.0f%% %s\n", floor(100 * fraction), text_string(&line));
    else
        fprintf(stderr, "%s\n", text_string(&line));
    progress->is_drawn = progress->is_terminal;
    text_free(&line);
    const double log_seconds = fmin(fmax(elapsed / 2, SHORTEST_LOG_SECONDS), LONGEST_LOG_SECONDS);
    progress->next_at = time + (progress->is_terminal ? REDRAW_SECONDS : log_seconds);
}

void progress_clear(struct progress *progress)
{
    if (progress->is_drawn)
        fputs("\r\033[K", stderr);
    progress->is_drawn = false;
}
