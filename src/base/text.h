/* A growing string. The library describes things into one of these, and the program prints it. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>

/* All zeros is the empty text. Once memory has run out, `failed` is set and appends do nothing. */
struct text {
    char *data;
    size_t length, capacity;
    bool failed;
};

void text_append(struct text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Appends a user's string with its control characters spelt out, so that it cannot drive a
 * terminal. */
void text_append_printable(struct text *text, const char *string);

/* Appends a line that begins with "warning: ". Warnings go in a text of their own, apart from the
 * lines that a quiet user is spared. */
void text_warn(struct text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The ending of a noun that follows a count. */
static inline const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

/* Never NULL. */
const char *text_string(const struct text *text);
void text_free(struct text *text);

#endif
