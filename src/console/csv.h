#ifndef CONSOLE_CSV_H
#define CONSOLE_CSV_H

/* Prints a user's text as one field. Text that a spreadsheet would take for a formula gets an
 * apostrophe in front, and so does text that already has one, so that this can be undone. */
void csv_print_text(const char *text);

#endif
