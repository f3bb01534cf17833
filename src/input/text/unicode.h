/* Text that looks the same should be the same name. */
#ifndef INPUT_TEXT_UNICODE_H
#define INPUT_TEXT_UNICODE_H

#include <stddef.h>

/* Makes no-break spaces and full-width letters and numbers plain, drops zero-width spaces, and
 * joins a Latin letter to the accent that follows it, as macOS saves them. `text` is UTF-8; returns
 * its new length. */
size_t unicode_simplify(char *text);

/* Puts the letters of ASCII and of Latin-1 in lower case. */
void unicode_lower(char *text);

/* Writes a character as UTF-8, and returns its bytes: up to 4, or 0 if the code is none. */
size_t unicode_encode(unsigned long code, char *out);

#endif
