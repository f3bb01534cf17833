/* The one way in for every text file: unpacked, decoded to UTF-8, and with \n for line ends. */
#ifndef INPUT_TEXT_SOURCE_H
#define INPUT_TEXT_SOURCE_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

struct source {
    char *text; /* holds no NUL before the one that ends it */
    size_t length;
    const char *encoding; /* NULL for UTF-8 */
    bool was_packed, is_ascii;
};

/* `limit` bounds the bytes, also after unpacking and decoding. Messages name the path. Call the
 * destructor whether or not this succeeds. */
enum status source_read(struct source *source, const char *path, size_t limit, struct error *error);
void source_free(struct source *source);

bool is_utf8(const char *text, size_t length);

#endif
