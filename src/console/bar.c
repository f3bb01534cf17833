#include "console/bar.h"

#include "base/clock.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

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

void bar_open(struct bar *bar)
{
    *bar = (struct bar){.columns = USUAL_COLUMNS, .began_at = clock_wall()};
    const int stream = open_final_stream();
    if (stream < 0)
        return;
    const char *terminal = getenv("TERM");
    bar->is_terminal = isatty(stream) && !(terminal && strcmp(terminal, "dumb") == 0);
    struct winsize window;
    if (ioctl(stream, TIOCGWINSZ, &window) == 0 && window.ws_col > 0)
        bar->columns = window.ws_col;
    close(stream);
}

void bar_draw(struct bar *bar, double fraction, const char *words)
{
    const int room = bar->columns - 1 - (int)strlen("[] 100% ");
    const int width = (int)fmax(0, fmin(WIDEST_BAR, room - 56));
    char marks[WIDEST_BAR + 1] = "";
    for (int i = 0; i < width; i++)
        marks[i] = i < (int)(fraction * width) ? '#' : '.';
    fprintf(stderr, "\r[%s] %3.0f%% %.*s\033[K", marks, floor(100 * fraction),
            room > width ? room - width : 0, words);
    bar->is_drawn = true;
}

void bar_draw_words(struct bar *bar, const char *words)
{
    fprintf(stderr, "\r%.*s\033[K", bar->columns - 1, words);
    bar->is_drawn = true;
}

void bar_update(struct bar *bar, double fraction, const char *task)
{
    if (!bar->is_terminal)
        return;
    const double time = clock_wall(), elapsed = time - bar->began_at;
    if (time < bar->next_at)
        return;
    struct text words = {0};
    text_append(&words, "%s, ", task);
    text_append_duration(&words, elapsed);
    text_append(&words, " so far");
    if (fraction > 0 && elapsed > 1) {
        text_append(&words, ", about ");
        text_append_duration(&words, elapsed * (1 - fraction) / fraction);
        text_append(&words, " left");
    }
    bar_draw(bar, fraction, text_string(&words));
    text_free(&words);
    bar->next_at = time + BAR_REDRAW_SECONDS;
}

void bar_clear(struct bar *bar)
{
    if (bar->is_drawn)
        fputs("\r\033[K", stderr);
    bar->is_drawn = false;
}
