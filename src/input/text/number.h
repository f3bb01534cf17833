/* Numbers as text, whatever the locale of the program that holds the library. */
#ifndef INPUT_TEXT_NUMBER_H
#define INPUT_TEXT_NUMBER_H

#include "base/text.h"

#include <stdbool.h>
#include <stddef.h>

#define DIGITS "0123456789"

/* The whole of `text` must be a finite decimal number whose decimal mark, if any, is `mark`. */
bool number_parse(const char *text, char mark, double *value);
/* "1000", "1e3" or "1000.0". */
bool count_parse(const char *text, size_t *value);
/* "90", "60s", "1.5h" or "1d 2h 30m", in seconds. */
bool duration_parse(const char *text, double *seconds);

/* Short, and reads back as the same double. */
void number_write(struct text *text, double value);

#endif
