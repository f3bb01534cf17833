/* Loading a config into a flat list of dotted keys. */
#include "input/config/store.h"

#include "input/bounds.h"
#include "input/text/source.h"
#include "input/text/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool key_is_inside(const char *key, const char *section)
{
    const size_t length = strlen(section);
    return strncmp(key, section, length) == 0 && key[length] == '.';
}

struct entry *config_entry(const struct config *config, const char *key)
{
    for (size_t i = 0; i < config->entry_count; i++)
        if (strcmp(config->entries[i].key, key) == 0)
            return &config->entries[i];
    return NULL;
}

static void locate_line(const struct config *config, size_t line, const char *key,
                        struct error *error)
{
    if (line)
        error_prefix(error, "%s:%zu: %s", config->name, line, SHOWN(key));
    else
        error_prefix(error, "--set %s", SHOWN(key));
}

void config_locate(const struct config *config, const char *key, struct error *error)
{
    const struct entry *entry = config_entry(config, key);
    if (entry)
        locate_line(config, entry->line, key, error);
    else
        error_prefix(error, "%s: %s", config->name, key);
}

static enum status add_entry(struct config *config, const char *key, const struct node *value,
                             size_t line, struct error *error)
{
    const struct entry *first = config_entry(config, key);
    if (first && first->line)
        return BAD_INPUT(error, "given twice, first on line %zu", first->line);
    if (first)
        return BAD_INPUT(error, "given twice");
    if (strlen(key) > MAX_KEY_BYTES)
        return BAD_INPUT(error, "a key has at most %zu bytes", MAX_KEY_BYTES);
    if (config->entry_count == MAX_CONFIG_KEYS)
        return BAD_INPUT(error, "more than %zu keys; put data in files", MAX_CONFIG_KEYS);
    char *copy = strdup(key);
    if (!copy)
        return OUT_OF_MEMORY(error);
    config->entries[config->entry_count++] = (struct entry){copy, value, line, false};
    return STATUS_OK;
}

/* `key` is empty for the whole document. */
static enum status add_tree(struct config *config, const char *key, const struct node *value,
                            size_t line, struct error *error)
{
    const enum status status = *key ? add_entry(config, key, value, line, error) : STATUS_OK;
    if (status != STATUS_OK) {
        locate_line(config, line, key, error);
        return status;
    }
    for (size_t i = 0; value->kind == NODE_MAP && i < value->count; i += 2) {
        const struct node *name = value->items[i];
        char inner[MAX_KEY_BYTES + 2];
        snprintf(inner, sizeof inner, "%s%s%s", key, *key ? "." : "",
                 *name->text ? name->text : "?");
        TRY(add_tree(config, inner, value->items[i + 1], line ? name->line : 0, error));
    }
    return STATUS_OK;
}

/* Text copied from a web page has no-break spaces, which YAML takes for letters. Makes plain those
 * that indent a line or follow a colon. */
static void mend_spaces(char *yaml)
{
    char *out = yaml;
    bool expects_space = true;
    for (const char *c = yaml; *c; c++, out++) {
        const bool is_mended = expects_space && strncmp(c, "\xc2\xa0", 2) == 0;
        c += is_mended;
        *out = is_mended ? ' ' : *c;
        expects_space = *out == '\n' || *out == ':' || (expects_space && *out == ' ');
    }
    *out = '\0';
}

static enum status fill(struct config *config, const char *yaml, struct error *error)
{
    if (!config->name || !config->folder || !config->entries)
        return OUT_OF_MEMORY(error);
    const struct node *root;
    TRY(document_parse(&config->forest, yaml, config->name, true, &root, error));
    if (root->kind != NODE_MAP && root->kind != NODE_NULL)
        return BAD_INPUT(error, "%s:%zu: not a config, which is YAML with lines such as 'model:'",
                         config->name, root->line);
    return add_tree(config, "", root, root->line, error);
}

enum status config_parse(struct config **config, const char *yaml, const char *name,
                         const char *folder, struct error *error)
{
    *config = calloc(1, sizeof **config);
    if (!*config)
        return OUT_OF_MEMORY(error);
    (*config)->name = strdup(SHOWN_PATH(name));
    (*config)->folder = strdup(folder && *folder ? folder : ".");
    (*config)->entries = calloc(MAX_CONFIG_KEYS, sizeof(struct entry));
    const enum status status = fill(*config, yaml, error);
    if (status != STATUS_OK) {
        config_free(*config);
        *config = NULL;
    }
    return status;
}

enum status config_load(struct config **config, const char *path, struct error *error)
{
    *config = NULL;
    const char *slash = strrchr(path, '/');
    char *folder = strndup(path, slash ? (size_t)(slash - path) + (slash == path) : 0);
    if (!folder)
        return OUT_OF_MEMORY(error);
    struct source source;
    enum status status = source_read(&source, path, MAX_CONFIG_BYTES, error);
    if (status == STATUS_OK) {
        mend_spaces(source.text);
        status = config_parse(config, source.text, path, folder, error);
    }
    source_free(&source);
    free(folder);
    return status;
}

/* Removes the key, what is inside it, and an empty section around it. */
static void make_way(struct config *config, const char *key)
{
    size_t kept = 0;
    for (size_t i = 0; i < config->entry_count; i++) {
        const struct entry entry = config->entries[i];
        if (strcmp(entry.key, key) == 0 || key_is_inside(entry.key, key) ||
            (key_is_inside(key, entry.key) && entry.value->kind == NODE_NULL))
            free(entry.key);
        else
            config->entries[kept++] = entry;
    }
    config->entry_count = kept;
}

enum status config_set(struct config *config, const char *assignment, struct error *error)
{
    size_t length = strcspn(assignment, "=");
    const char *yaml = assignment + length;
    while (length && assignment[length - 1] == ' ')
        length--;
    if (!*yaml || length == 0 || length > MAX_KEY_BYTES)
        return BAD_INPUT(error, "--set %s: expected KEY=VALUE, such as run.seed=7",
                         SHOWN(assignment));
    char key[MAX_KEY_BYTES + 1], name[sizeof(struct excerpt) + sizeof "--set "];
    snprintf(key, sizeof key, "%.*s", (int)length, assignment);
    snprintf(name, sizeof name, "--set %s", SHOWN(key));
    const struct node *value;
    TRY(document_parse(&config->forest, yaml + 1, name, false, &value, error));
    if (!yaml[1])
        return BAD_INPUT(error, "%s: no value follows the =; null gives the default", name);
    make_way(config, key);
    return add_tree(config, key, value, 0, error);
}

void config_free(struct config *config)
{
    if (!config)
        return;
    for (size_t i = 0; i < config->entry_count; i++)
        free(config->entries[i].key);
    for (size_t i = 0; i < config->question_count; i++) {
        free(config->questions[i].key);
        free(config->questions[i].value);
        free(config->questions[i].path);
        text_free(&config->questions[i].words);
    }
    forest_free(&config->forest);
    free(config->entries);
    free(config->questions);
    free(config->name);
    free(config->folder);
    free(config);
}
