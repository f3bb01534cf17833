#include "run/fingerprint.h"

#include "run/stopping_rule.h"
#include "trace/disk.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_SHOWN = 100 /* bytes of a value */
};

enum status fingerprint_record(struct checkpoint *checkpoint, const struct config *config,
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

uint32_t fingerprint_checksum(const struct checkpoint *checkpoint)
{
    uint32_t checksum = checkpoint->data_checksum;
    for (size_t i = 0; i < checkpoint->setting_count; i++) {
        const struct saved_setting *saved = &checkpoint->settings[i];
        const char *meaning = *saved->contents ? saved->contents : saved->value;
        checksum = disk_checksum(checksum, meaning, strlen(meaning) + 1);
    }
    return checksum;
}

static bool is_listed(const char *list, const char *name)
{
    for (size_t length = 0; *list; list += length + (list[length] == ',')) {
        length = strcspn(list, ",");
        if (length == strlen(name) && strncmp(list, name, length) == 0)
            return true;
    }
    return false;
}

enum status fingerprint_record_kernels(struct checkpoint *checkpoint, enum simd_path simd,
                                       struct cluster *cluster, struct error *error)
{
    double users[SIMD_PATH_COUNT] = {0};
    users[simd] = 1;
    cluster_sum(cluster, users, SIMD_PATH_COUNT);
    for (size_t path = 0; path < SIMD_PATH_COUNT; path++)
        checkpoint->vector_paths |= (size_t)(users[path] > 0) << path;

    /* A rank whose kernel is missing objects, and its message is the name. */
    const char *own = openblas_get_corename();
    struct text list = {0};
    text_append(&list, "%s", checkpoint->blas_kernels ? checkpoint->blas_kernels : "");
    struct error missing;
    while (cluster_agree(cluster,
                         list.failed || !*own || is_listed(list.data, own)
                             ? STATUS_OK
                             : FAILED(&missing, "%s", own),
                         &missing) != STATUS_OK)
        text_append(&list, "%s%s", list.length ? "," : "", missing.message);
    free(checkpoint->blas_kernels);
    checkpoint->blas_kernels = list.data;
    return cluster_agree(cluster, list.failed ? OUT_OF_MEMORY(error) : STATUS_OK, error);
}

static bool may_change(const char *key)
{
    return stopping_rule_has_key(key) || strcmp(key, "run.checkpoint_every") == 0;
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

static void compare_settings(const struct checkpoint *checkpoint, struct config *config,
                             struct text *changes, struct text *warnings)
{
    for (size_t i = 0; i < checkpoint->setting_count; i++) {
        const struct saved_setting *saved = &checkpoint->settings[i];
        const struct config_setting now = find_current(config, saved->key);
        if (may_change(saved->key) || is_same(saved, now))
            continue;
        if (now.value && strcmp(saved->key, "model.library") == 0)
            text_warn(warnings,
                      "the plug-in has changed since the run was saved. Its density "
                      "is the same at the last state; if it differs elsewhere, use --force");
        else
            append_difference(changes, saved, now);
    }
    /* A key newer than the program that saved the run is harmless at its default. */
    for (size_t i = 0; i < config_setting_count(config); i++) {
        const struct config_setting now = config_setting(config, i);
        if (!was_saved(checkpoint, now.key) && !may_change(now.key) && config_has(config, now.key))
            append_difference(changes, &(struct saved_setting){0}, now);
    }
}

static double potential(const struct model *model, const double *q)
{
    return -(model->type->log_prior(model, q, NULL) + model->type->log_likelihood(model, q));
}

enum status fingerprint_record_density(struct archive *state, const struct model *model,
                                       const struct ensemble *ensemble, struct cluster *cluster,
                                       struct error *error)
{
    const size_t size = model->space.size;
    double *probe = archive_add(state, CHECKPOINT_PROBE, size + 1);
    TRY(cluster_agree(cluster, probe ? STATUS_OK : OUT_OF_MEMORY(error), error));
    if (probe && cluster_rank(cluster) == 0) {
        memcpy(probe, ensemble_record(ensemble, 0).q, size * sizeof *probe);
        probe[size] = potential(model, probe);
    }
    cluster_broadcast(cluster, probe, (size + 1) * sizeof *probe);
    return STATUS_OK;
}

static bool has_same_variables(const struct record_layout *layout, const struct model *model)
{
    bool is_equal = layout->variable_count == model->variable_count;
    for (size_t i = 0; is_equal && i < layout->variable_count; i++)
        is_equal = strcmp(layout->variables[i].name, model->variables[i].name) == 0 &&
                   layout->variables[i].size == variable_size(&model->variables[i]);
    return is_equal;
}

static void compare_model(const struct checkpoint *checkpoint, const struct model *model,
                          struct text *changes)
{
    const double *probe = NULL;
    struct error ignored;
    if (!has_same_variables(&checkpoint->layout, model) ||
        archive_get(&checkpoint->parts->state, CHECKPOINT_PROBE, model->space.size + 1, &probe,
                    &ignored) != STATUS_OK) {
        text_append(changes, "\n  the model: its variables are not those that it had");
        return;
    }
    /* The margin is for the rounding of another compiler or vector path. */
    const double was = probe[model->space.size], now = potential(model, probe);
    if (!(fabs(now - was) <= 1e-6 + 1e-9 * fabs(was)))
        text_append(changes,
                    "\n  the model: its potential at the last state was %.12g, is now %.12g", was,
                    now);
}

enum status fingerprint_require(const struct checkpoint *checkpoint, struct config *config,
                                const struct model *model, struct text *warnings,
                                struct error *error)
{
    struct text changes = {0};
    compare_settings(checkpoint, config, &changes, warnings);
    const uint32_t checksum = model_checksum(model);
    if (checksum != checkpoint->data_checksum)
        text_append(&changes, "\n  the data: its checksum was %08x, is now %08x",
                    (unsigned)checkpoint->data_checksum, (unsigned)checksum);
    if (changes.length == 0)
        compare_model(checkpoint, model, &changes);
    enum status status = STATUS_OK;
    if (changes.length > 0 || changes.failed)
        status = BAD_INPUT(error, "this is not the run that was saved (--force starts afresh):%s",
                           text_string(&changes));
    text_free(&changes);
    return status;
}
