/* Which keys were asked for, what they resolved to, and which of the user's are left over. */
#include "input/config/store.h"

#include "input/text/words.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct question *find_question(const struct config *config, const char *key)
{
    for (size_t i = 0; i < config->question_count; i++)
        if (strcmp(config->questions[i].key, key) == 0)
            return &config->questions[i];
    return NULL;
}

struct question *config_question(struct config *config, const char *key)
{
    struct question *known = find_question(config, key);
    if (known)
        return known;
    struct question *all = reallocarray(config->questions, config->question_count + 1, sizeof *all);
    if (all)
        config->questions = all;
    char *copy = all ? strdup(key) : NULL;
    if (!copy) {
        config->is_out_of_memory = true;
        return NULL;
    }
    all[config->question_count] = (struct question){.key = copy};
    return &all[config->question_count++];
}

static bool is_at_or_inside(const char *key, const char *section)
{
    return strcmp(key, section) == 0 || key_is_inside(key, section);
}

bool config_has(struct config *config, const char *key)
{
    config_question(config, key);
    for (size_t i = 0; i < config->entry_count; i++)
        if (is_at_or_inside(config->entries[i].key, key) &&
            config->entries[i].value->kind != NODE_NULL)
            return true;
    return false;
}

const struct node *config_take(struct config *config, const char *key)
{
    config_question(config, key);
    struct entry *entry = config_entry(config, key);
    if (!entry)
        return NULL;
    entry->is_read = true;
    return entry->value->kind == NODE_NULL ? NULL : entry->value;
}

void config_ignore(struct config *config, const char *key)
{
    config_question(config, key);
    for (size_t i = 0; i < config->entry_count; i++)
        if (is_at_or_inside(config->entries[i].key, key))
            config->entries[i].is_read = true;
}

enum status config_answer(struct config *config, const char *key, struct text *yaml,
                          struct error *error)
{
    struct question *question = config_question(config, key);
    char *value = question && !yaml->failed ? strdup(yaml->length ? yaml->data : "null") : NULL;
    text_free(yaml);
    if (!value) {
        config->is_out_of_memory = true;
        return OUT_OF_MEMORY(error);
    }
    free(question->value);
    question->value = value;
    return STATUS_OK;
}

void config_answer_contents(struct config *config, const char *key, uint64_t checksum)
{
    struct question *question = config_question(config, key);
    if (question)
        snprintf(question->contents, sizeof question->contents, "%016" PRIx64, checksum);
}

static const char *last_part(const char *key)
{
    const char *dot = strrchr(key, '.');
    return dot ? dot + 1 : key;
}

/* The right name in the wrong section is as near as two slips of the finger. */
static size_t key_distance(const char *a, const char *b)
{
    const size_t whole = word_distance(a, b);
    const size_t moved = 2 + 2 * word_distance(last_part(a), last_part(b));
    return whole < moved ? whole : moved;
}

/* A plain value where a section belongs, as in "model: eigenmodel". */
static enum status refuse_value_as_section(const struct config *config, const struct entry *entry,
                                           const char *inner, struct error *error)
{
    if (entry->value->kind == NODE_NULL || entry->value->kind == NODE_MAP)
        return STATUS_OK;
    const char *name = inner + strlen(entry->key) + 1;
    return BAD_KEY(config, entry->key, error,
                   "expected a section, with indented lines such as '%s: ...' below it", name);
}

enum status config_require(struct config *config, const char *key, struct error *error)
{
    if (config_has(config, key))
        return STATUS_OK;
    const struct entry *nearest = NULL;
    size_t least = 3;
    for (size_t i = 0; i < config->entry_count; i++) {
        const struct entry *entry = &config->entries[i];
        if (key_is_inside(key, entry->key))
            TRY(refuse_value_as_section(config, entry, key, error));
        const size_t distance = key_distance(entry->key, key);
        /* Names as short as A and b are all near each other, and may yet be asked for. */
        const bool is_telling =
            word_distance(last_part(entry->key), last_part(key)) * 3 < strlen(last_part(key));
        if (distance < least && is_telling && !find_question(config, entry->key)) {
            nearest = entry;
            least = distance;
        }
    }
    if (nearest)
        return BAD_KEY(config, nearest->key, error, "unknown key; did you mean %s?", key);
    return BAD_KEY(config, key, error, "this key is required");
}

static enum status refuse_unknown(const struct config *config, const char *key, struct error *error)
{
    struct excerpt nearest = {""};
    size_t least = SIZE_MAX;
    for (size_t i = 0; i < config->question_count; i++) {
        /* The key itself, then each section around it. */
        struct excerpt known = excerpt_of(config->questions[i].key, sizeof known.text);
        for (char *cut = strchr(known.text, '\0'); cut; cut = strrchr(known.text, '.')) {
            *cut = '\0';
            const size_t distance = key_distance(key, known.text);
            if (distance < least && !key_is_inside(key, known.text)) {
                nearest = known;
                least = distance;
            }
        }
    }
    if (least == SIZE_MAX)
        return BAD_KEY(config, key, error, "unknown key");
    if (least <= 2)
        return BAD_KEY(config, key, error, "unknown key; did you mean %s?", nearest.text);
    return BAD_KEY(config, key, error, "unknown key; the nearest known key is %s", nearest.text);
}

static enum status check_entry(const struct config *config, const struct entry *entry,
                               struct error *error)
{
    if (entry->is_read)
        return STATUS_OK;
    for (size_t i = 0; i < config->question_count; i++)
        if (key_is_inside(config->questions[i].key, entry->key))
            return refuse_value_as_section(config, entry, config->questions[i].key, error);
    if (!find_question(config, entry->key))
        return refuse_unknown(config, entry->key, error);
    if (entry->value->kind == NODE_NULL)
        return STATUS_OK;
    return BAD_KEY(config, entry->key, error, "has no use with the other settings; remove it");
}

enum status config_finish(const struct config *config, struct error *error)
{
    if (config->is_out_of_memory)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < config->entry_count; i++)
        TRY(check_entry(config, &config->entries[i], error));
    return STATUS_OK;
}

size_t config_setting_count(const struct config *config)
{
    size_t count = 0;
    for (size_t i = 0; i < config->question_count; i++)
        count += config->questions[i].value != NULL;
    return count;
}

struct config_setting config_setting(const struct config *config, size_t index)
{
    const struct question *question = config->questions;
    while (!question->value || index-- > 0)
        question++;
    return (struct config_setting){question->key, question->value,
                                   *question->contents ? question->contents : NULL};
}

/* Writes the answered keys that share their first `length` bytes with the one at `first`. */
static void write_section(const struct config *config, size_t first, size_t length, int indent,
                          struct text *yaml)
{
    const struct question *all = config->questions;
    for (size_t i = first; i < config->question_count; i++) {
        if (!all[i].value || strncmp(all[i].key, all[first].key, length) != 0)
            continue;
        const char *name = all[i].key + length;
        const size_t part = strcspn(name, ".");
        bool is_written = false;
        for (size_t j = first; j < i && !is_written; j++)
            is_written = all[j].value && strncmp(all[j].key, all[i].key, length + part + 1) == 0;
        if (is_written)
            continue;
        struct excerpt word;
        snprintf(word.text, sizeof word.text, "%.*s", (int)part, name);
        text_append(yaml, "%*s", indent, "");
        scalar_write(yaml, word.text);
        text_append(yaml, ":%s%s\n", name[part] ? "" : " ", name[part] ? "" : all[i].value);
        if (name[part])
            write_section(config, i, length + part + 1, indent + 2, yaml);
    }
}

void config_write_resolved(const struct config *config, struct text *yaml)
{
    write_section(config, 0, 0, 0, yaml);
}
