#include "run/identity.h"

#include "trace/disk.h"

#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_SHOWN = 100 /* bytes of a value */
};

enum status identity_record(struct checkpoint *checkpoint, const struct config *config,
                            const struct model *model, struct error *error)
{
    checkpoint_free_settings(checkpoint);
    checkpoint->data_checksum = model_checksum(model);
    struct text yaml = {0};
    config_write_resolved(config, &yaml);
    checkpoint->config = yaml.data;
    const size_t count = config_setting_count(config);
    checkpoint->settings = calloc(count + 1, sizeof *checkpoint->settings);
    if (yaml.failed || !checkpoint->settings)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        const struct config_setting setting = config_setting(config, i);
        struct saved_setting *saved = &checkpoint->settings[checkpoint->setting_count++];
        *saved = (struct saved_setting){strdup(setting.key), strdup(setting.value),
                                        strdup(setting.contents ? setting.contents : "")};
        if (!saved->key || !saved->value || !saved->contents)
            return OUT_OF_MEMORY(error);
    }
    return STATUS_OK;
}

uint32_t identity_checksum(const struct checkpoint *checkpoint)
{
    uint32_t checksum = checkpoint->data_checksum;
    for (size_t i = 0; i < checkpoint->setting_count; i++) {
        const struct saved_setting *saved = &checkpoint->settings[i];
        const char *meaning = *saved->contents ? saved->contents : saved->value;
        checksum = disk_checksum(checksum, meaning, strlen(meaning) + 1);
    }
    return checksum;
}

static bool may_change(const char *key)
{
    return strcmp(key, "run.draws") == 0 || strcmp(key, "run.checkpoint_every") == 0;
}

/* Its value is NULL if the key is not there. */
static struct config_setting find_current(const struct config *config, const char *key)
{
    for (size_t i = 0; i < config_setting_count(config); i++)
        if (strcmp(config_setting(config, i).key, key) == 0)
            return config_setting(config, i);
    return (struct config_setting){key, NULL, NULL};
}

static bool was_saved(const struct checkpoint *checkpoint, const char *key)
{
    for (size_t i = 0; i < checkpoint->setting_count; i++)
        if (strcmp(checkpoint->settings[i].key, key) == 0)
            return true;
    return false;
}

/* A long value is shown from just before `difference`, the first byte that matters. */
static void append_value(struct text *text, const char *value, const char *contents,
                         size_t difference)
{
    if (!value) {
        text_append(text, "not set");
        return;
    }
    const size_t skipped = difference > LONGEST_SHOWN / 2 && strlen(value) > LONGEST_SHOWN
                               ? difference - LONGEST_SHOWN / 2
                               : 0;
    text_append(text, "%s%.*s%s", skipped ? "..." : "", LONGEST_SHOWN, value + skipped,
                strlen(value + skipped) > LONGEST_SHOWN ? "..." : "");
    if (contents && *contents)
        text_append(text, " (checksum %s)", contents);
}

static void append_difference(struct text *text, const struct saved_setting *saved,
                              struct config_setting now)
{
    size_t common = 0;
    while (saved->value && now.value && now.value[common] &&
           now.value[common] == saved->value[common])
        common++;
    text_append(text, "\n  %s: was ", now.key);
    append_value(text, saved->value, saved->contents, common);
    text_append(text, ", is now ");
    append_value(text, now.value, now.contents, common);
}

/* A file counts by its contents, so it may move. */
static bool is_same(const struct saved_setting *saved, struct config_setting now)
{
    if (*saved->contents || now.contents)
        return now.contents && strcmp(saved->contents, now.contents) == 0;
    return now.value && strcmp(saved->value, now.value) == 0;
}

enum status identity_require(const struct checkpoint *checkpoint, struct config *config,
                             const struct model *model, struct error *error)
{
    struct text changes = {0};
    for (size_t i = 0; i < checkpoint->setting_count; i++) {
        const struct saved_setting *saved = &checkpoint->settings[i];
        const struct config_setting now = find_current(config, saved->key);
        if (!may_change(saved->key) && !is_same(saved, now))
            append_difference(&changes, saved, now);
    }
    /* A key that is new since the checkpoint's version of the program is harmless at its default.
     */
    for (size_t i = 0; i < config_setting_count(config); i++) {
        const struct config_setting now = config_setting(config, i);
        if (!was_saved(checkpoint, now.key) && !may_change(now.key) && config_has(config, now.key))
            append_difference(&changes, &(struct saved_setting){0}, now);
    }
    const uint32_t checksum = model_checksum(model);
    if (checksum != checkpoint->data_checksum)
        text_append(&changes, "\n  the data: its checksum was %08x, is now %08x",
                    (unsigned)checkpoint->data_checksum, (unsigned)checksum);
    enum status status = STATUS_OK;
    if (changes.length > 0 || changes.failed)
        status = BAD_INPUT(error, "this is not the run that was saved (--force starts afresh):%s",
                           text_string(&changes));
    text_free(&changes);
    return status;
}
