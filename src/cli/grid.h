/* Aligned tables and wrapped paragraphs on standard output. */
#ifndef CLI_GRID_H
#define CLI_GRID_H

#include "base/text.h"

/* Cells that end with a tab, in rows that end with a newline. All zeros is the empty grid. */
struct grid {
    struct text cells;
};

/* A user's control characters are spelt out. */
void grid_text(struct grid *grid, const char *text);
/* `format` takes one double. NaN is shown as a dash. */
void grid_number(struct grid *grid, const char *format, double value);
/* A cell of numbers to about four digits; an ellipsis stands for those after the first `most`. */
void grid_list(struct grid *grid, const double *values, size_t count, size_t most);
/* Adds several cells, which commas separate. */
void grid_heading(struct grid *grid, const char *cells);
void grid_end_row(struct grid *grid);
/* Prints a blank line and the grid, with its first column to the left, and empties it. */
void grid_print(struct grid *grid);

/* Lines after the first are indented. */
void paragraph_print(const char *lead, const char *text);

#endif
