/* A progress bar on standard error, if that is a terminal. */
#ifndef CONSOLE_BAR_H
#define CONSOLE_BAR_H

#include <stdbool.h>

#define BAR_REDRAW_SECONDS 0.2

struct bar {
    bool is_terminal, is_drawn;
    int columns;
    double began_at, next_at;
};

void bar_open(struct bar *bar);
/* These two always draw, so they are only for a terminal. The second shows the words alone. */
void bar_draw(struct bar *bar, double fraction, const char *words);
void bar_draw_words(struct bar *bar, const char *words);
/* Draws a task with its times, if this is a terminal and it is time to. */
void bar_update(struct bar *bar, double fraction, const char *task);
/* Wipes the bar, so that something else can be printed. */
void bar_clear(struct bar *bar);

#endif
