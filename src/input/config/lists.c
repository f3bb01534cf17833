/* The getters of users' own names: a list of words, and the keys of a map. */
#include "input/config/store.h"

#include "input/text/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum status config_answer_names(struct config *config, const char *key, const struct names *names,
                                struct error *error)
{
    struct text yaml = {0};
    for (size_t i = 0; i < names->count; i++) {
        text_append(&yaml, i ? ", " : "[");
        scalar_write(&yaml, names->items[i]);
    }
    if (names->count)
        text_append(&yaml, "]");
    return config_answer(config, key, &yaml, error);
}

enum status config_words(struct config *config, const char *key, struct names *words,
                         struct error *error)
{
    const struct node *given = config_take(config, key);
    if (!given)
        return STATUS_OK;
    const bool is_list = given->kind == NODE_LIST;
    for (size_t i = 0; i < (is_list ? given->count : 1); i++) {
        const struct node *item = is_list ? given->items[i] : given;
        if (item->kind != NODE_SCALAR)
            return EXPECTED(config, key, "a list of words, such as [a, b]", error);
        TRY(config_located(config, key, names_add_new(words, item->text, error), error));
    }
    return config_answer_names(config, key, words, error);
}

enum status config_names(struct config *config, const char *key, struct names *names,
                         struct error *error)
{
    const struct node *given = config_take(config, key);
    if (given && given->kind != NODE_MAP)
        return EXPECTED(config, key, "names with their values, as in {name: file.csv}", error);
    for (size_t i = 0; given && i < given->count; i += 2)
        if (strchr(given->items[i]->text, '.'))
            return BAD_KEY(config, key, error,
                           "a dot stands between keys, so it cannot be in the name '%s'; use _",
                           SHOWN(given->items[i]->text));
    for (size_t i = 0; i < config->entry_count; i++) {
        struct entry *entry = &config->entries[i];
        if (!key_is_inside(entry->key, key))
            continue;
        struct excerpt name;
        const char *rest = entry->key + strlen(key) + 1;
        snprintf(name.text, sizeof name.text, "%.*s", (int)strcspn(rest, "."), rest);
        if (strcmp(excerpt_of(name.text, sizeof name.text).text, name.text) != 0)
            return BAD_KEY(config, key, error, "a name holds a control character");
        if (entry->value->kind == NODE_NULL)
            entry->is_read = true;
        else
            TRY(config_located(config, key, names_add(names, name.text, &(size_t){0}, error),
                               error));
    }
    return STATUS_OK;
}

enum status config_move_value(struct config *config, const char *key, const char *inner,
                              struct error *error)
{
    struct entry *entry = config_entry(config, key);
    if (!entry || entry->value->kind == NODE_MAP || entry->value->kind == NODE_NULL)
        return STATUS_OK;
    if (config_entry(config, inner))
        return BAD_KEY(config, inner, error, "given twice, since %s has a value too", key);
    char *copy = strdup(inner);
    if (!copy)
        return OUT_OF_MEMORY(error);
    free(entry->key);
    entry->key = copy;
    return STATUS_OK;
}
