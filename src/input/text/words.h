/* Small things done to users' strings. */
#ifndef INPUT_TEXT_WORDS_H
#define INPUT_TEXT_WORDS_H

#include "base/text.h"

#include <stddef.h>
#include <stdint.h>

/* A string made fit for a message: cut short, and with its control characters spelt out. */
struct excerpt {
    char text[320];
};
struct excerpt excerpt_of(const char *string, size_t most_bytes);
#define SHOWN(string) (excerpt_of(string, 60).text)
#define SHOWN_PATH(string) (excerpt_of(string, 300).text)

/* At most `most` bytes, and never half a character. */
size_t fitting_length(const char *string, size_t most);

/* The index of `word` in a list that ends with NULL, whatever its letter case; -1 if absent. */
int word_index(const char *word, const char *const *words);

/* The edits (insertions, deletions, changes and swaps) that turn one into the other, whatever
 * their letter case. Only the first MAX_KEY_BYTES of each count. */
size_t word_distance(const char *a, const char *b);

/* FNV-1a. It tells an edited file from the same one; it is no defence against forgery. */
#define CHECKSUM_START UINT64_C(0xcbf29ce484222325)
uint64_t checksum_add(uint64_t sum, const void *bytes, size_t count);

#endif
