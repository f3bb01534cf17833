/* Distinct names, in the order in which they came, found in constant time. */
#ifndef INPUT_TEXT_NAMES_H
#define INPUT_TEXT_NAMES_H

#include "base/error.h"
#include "base/text.h"

#include <stddef.h>
#include <stdint.h>

#define NAME_ABSENT SIZE_MAX

/* All zeros is the empty set. */
struct names {
    char **items;
    size_t count;
    uint32_t *slots; /* open addressing: an index plus one, or 0 */
    size_t slot_count;
};

size_t names_find(const struct names *names, const char *name);
/* Adds the name unless it is there. Refuses an empty or overlong one. */
enum status names_add(struct names *names, const char *name, size_t *index, struct error *error);
/* The same, but refuses a name that is there. */
enum status names_add_new(struct names *names, const char *name, struct error *error);
/* Adds "1" to "count". */
enum status names_add_numbers(struct names *names, size_t count, struct error *error);

/* Hands over the array and its strings, for name_list_free, and leaves the set empty. */
char **names_release(struct names *names);
void names_free(struct names *names);
void name_list_free(char **list, size_t count);
uint64_t name_list_checksum(char *const *list, size_t count);
/* Warns of names that differ only in case, spaces and the like. `things` is what they name. */
void names_warn_of_similar(char *const *list, size_t count, const char *things,
                           struct text *warnings);

#endif
