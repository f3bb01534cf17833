#include "cli/grid.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    ALIGNED_COLUMNS = 64,
    LINE_WIDTH = 100
};

void grid_text(struct grid *grid, const char *text)
{
    text_append_printable(&grid->cells, text);
    text_append(&grid->cells, "\t");
}

void grid_number(struct grid *grid, const char *format, double value)
{
    if (isnan(value))
        text_append(&grid->cells, "-");
    else
        text_append(&grid->cells, format, value);
    text_append(&grid->cells, "\t");
}

void grid_list(struct grid *grid, const double *values, size_t count, size_t most)
{
    for (size_t i = 0; i < count && i < most; i++) {
        const bool is_whole = fabs(values[i]) >= 999.95 && fabs(values[i]) < 1e7;
        text_append(&grid->cells, is_whole ? "%s%.0f" : "%s%#.4g", i ? ", " : "", values[i]);
    }
    text_append(&grid->cells, "%s\t", count > most ? ", ..." : "");
}

void grid_heading(struct grid *grid, const char *cells)
{
    for (const char *c = cells; *c; c++)
        text_append(&grid->cells, "%c", *c == ',' ? '\t' : *c);
    text_append(&grid->cells, "\t");
}

void grid_end_row(struct grid *grid)
{
    text_append(&grid->cells, "\n");
}

static int count_characters(const char *text, size_t bytes)
{
    int count = 0;
    for (size_t i = 0; i < bytes; i++)
        count += (text[i] & 0xc0) != 0x80;
    return count;
}

static void measure(const char *cell, int *widths)
{
    for (size_t column = 0; *cell; cell++) {
        const size_t bytes = strcspn(cell, "\t\n");
        const int width = count_characters(cell, bytes);
        if (column < ALIGNED_COLUMNS && width > widths[column])
            widths[column] = width;
        cell += bytes;
        column = *cell == '\n' ? 0 : column + 1;
    }
}

void grid_print(struct grid *grid)
{
    const char *cell = grid->cells.failed ? "" : text_string(&grid->cells);
    int widths[ALIGNED_COLUMNS] = {0}, owed = 0;
    measure(cell, widths);
    putchar('\n');
    for (size_t column = 0; *cell; cell++) {
        const size_t bytes = strcspn(cell, "\t\n");
        const int spare =
            column < ALIGNED_COLUMNS ? widths[column] - count_characters(cell, bytes) : 0;
        if (*cell == '\n') {
            putchar('\n');
            column = 0;
            continue;
        }
        printf("%*s%.*s", column ? owed + 2 + spare : 0, "", (int)bytes, cell);
        owed = column++ ? 0 : spare;
        cell += bytes;
    }
    text_free(&grid->cells);
}

void paragraph_print(const char *lead, const char *text)
{
    int used = printf("%s", lead);
    while (*text) {
        const size_t bytes = strcspn(text, " ");
        const int width = count_characters(text, bytes);
        if (used + 1 + width > LINE_WIDTH)
            used = printf("\n ") - 1;
        printf(" %.*s", (int)bytes, text);
        used += 1 + width;
        text += bytes + strspn(text + bytes, " ");
    }
    putchar('\n');
}
