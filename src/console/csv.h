#ifndef CONSOLE_CSV_H
#define CONSOLE_CSV_H

#include <stdio.h>

/* Writes a user's text as one field. Text that a spreadsheet would take for a formula gets an
 * apostrophe in front, and so does text that already has one, so that this can be undone. */
void csv_write_text(FILE *file, const char *text);

static inline void csv_print_text(const char *text)
{
    csv_write_text(stdout, text);
}

#endif
