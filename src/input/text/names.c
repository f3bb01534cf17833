#include "input/text/names.h"

#include "input/bounds.h"
#include "input/text/unicode.h"
#include "input/text/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Where the name is, or where it would go. */
static uint32_t *slot_of(const struct names *names, const char *name)
{
    const uint64_t hash = checksum_add(CHECKSUM_START, name, strlen(name));
    const size_t mask = names->slot_count - 1;
    size_t at = (hash ^ hash >> 32) & mask;
    while (names->slots[at] && strcmp(names->items[names->slots[at] - 1], name) != 0)
        at = (at + 1) & mask;
    return &names->slots[at];
}

size_t names_find(const struct names *names, const char *name)
{
    const uint32_t slot = names->count ? *slot_of(names, name) : 0;
    return slot ? slot - 1 : NAME_ABSENT;
}

static enum status grow(struct names *names, struct error *error)
{
    const size_t slot_count = names->slot_count ? 2 * names->slot_count : 64;
    char **items = reallocarray(names->items, slot_count / 2, sizeof *items);
    if (!items)
        return OUT_OF_MEMORY(error);
    names->items = items;
    uint32_t *slots = calloc(slot_count, sizeof *slots);
    if (!slots)
        return OUT_OF_MEMORY(error);
    free(names->slots);
    names->slots = slots;
    names->slot_count = slot_count;
    for (size_t i = 0; i < names->count; i++)
        *slot_of(names, items[i]) = (uint32_t)i + 1;
    return STATUS_OK;
}

enum status names_add(struct names *names, const char *name, size_t *index, struct error *error)
{
    *index = names_find(names, name);
    if (*index != NAME_ABSENT)
        return STATUS_OK;
    if (!*name)
        return BAD_INPUT(error, "a name is missing");
    if (strlen(name) > MAX_NAME_BYTES)
        return BAD_INPUT(error, "the name '%s' is longer than %zu bytes; shorten it", SHOWN(name),
                         MAX_NAME_BYTES);
    if (2 * names->count == names->slot_count)
        TRY(grow(names, error));
    char *copy = strdup(name);
    if (!copy)
        return OUT_OF_MEMORY(error);
    *slot_of(names, name) = (uint32_t)names->count + 1;
    *index = names->count++;
    names->items[*index] = copy;
    return STATUS_OK;
}

enum status names_add_new(struct names *names, const char *name, struct error *error)
{
    size_t index;
    if (names_find(names, name) != NAME_ABSENT)
        return BAD_INPUT(error, "the name '%s' is used twice", SHOWN(name));
    return names_add(names, name, &index, error);
}

enum status names_add_numbers(struct names *names, size_t count, struct error *error)
{
    for (size_t i = 1; i <= count; i++) {
        char name[24];
        snprintf(name, sizeof name, "%zu", i);
        TRY(names_add_new(names, name, error));
    }
    return STATUS_OK;
}

char **names_release(struct names *names)
{
    char **items = names->items;
    free(names->slots);
    *names = (struct names){0};
    return items;
}

void names_free(struct names *names)
{
    const size_t count = names->count;
    name_list_free(names_release(names), count);
}

void name_list_free(char **list, size_t count)
{
    for (size_t i = 0; list && i < count; i++)
        free(list[i]);
    free(list);
}

uint64_t name_list_checksum(char *const *list, size_t count)
{
    uint64_t checksum = CHECKSUM_START;
    for (size_t i = 0; i < count; i++)
        checksum = checksum_add(checksum, list[i], strlen(list[i]) + 1);
    return checksum;
}

/* Some genes do differ only in case, so this is a remark and no refusal. */
void names_warn_of_similar(char *const *list, size_t count, const char *things,
                           struct text *warnings)
{
    struct names keys = {0};
    struct error ignored;
    for (size_t i = 0; i < count && keys.count == i; i++) {
        char key[MAX_NAME_BYTES + 1];
        size_t length = 0, other = i;
        for (const char *c = list[i]; *c; c++)
            if (strncmp(c, "\u2019", 3) == 0) /* a word processor's apostrophe */
                c += 2;
            else if (*c != ' ' && *c != '\'' && (c[1] || *c != '.'))
                key[length++] = *c;
        key[length] = '\0';
        unicode_lower(key);
        if (names_add(&keys, key, &other, &ignored) == STATUS_OK && other != i)
            text_warn(warnings, "'%s' and '%s' look alike, but are read as two %s",
                      SHOWN(list[other]), SHOWN(list[i]), things);
    }
    names_free(&keys);
}
