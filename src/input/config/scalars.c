/* The getters of words, numbers and paths. A default that no user could write is recorded as
 * null, so that the resolved config always reads back. */
#include "input/config/store.h"

#include "input/text/number.h"
#include "input/text/source.h"
#include "input/text/words.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

void config_expected(struct config *config, const char *key, const char *wanted,
                     struct error *error)
{
    const struct node *node = config_take(config, key);
    const struct question *question = config_question(config, key);
    const char *words = question ? text_string(&question->words) : "";
    double number;
    if (node && node->kind == NODE_SCALAR)
        error_write(error, "expected %s%s, not '%s'%s", words, wanted, SHOWN(node->text),
                    strchr(node->text, ',') && number_parse(node->text, ',', &number)
                        ? "; write numbers without commas, as in 0.5 or 10000"
                        : "");
    else
        error_write(error, "expected %s%s, not %s", words, wanted,
                    node && node->kind == NODE_LIST ? "this list" : "a section");
    config_locate(config, key, error);
}

/* YAML lets _ stand between digits. */
static struct excerpt without_underscores(const char *text)
{
    struct excerpt plain = {""};
    size_t length = 0;
    for (const char *c = text; *c && strlen(text) < sizeof plain.text; c++)
        if (*c != '_' || c == text || !c[1])
            plain.text[length++] = *c;
    return plain;
}

bool node_number(const struct node *node, double *value)
{
    return number_parse(without_underscores(node->text).text, '.', value);
}

bool node_count(const struct node *node, size_t *value)
{
    return count_parse(without_underscores(node->text).text, value);
}

static enum status answer_text(struct config *config, const char *key, const char *string,
                               struct error *error)
{
    struct text yaml = {0};
    if (string)
        scalar_write(&yaml, string);
    return config_answer(config, key, &yaml, error);
}

static enum status answer_number(struct config *config, const char *key, double value,
                                 bool is_valid, struct error *error)
{
    struct text yaml = {0};
    if (is_valid && isfinite(value))
        number_write(&yaml, value);
    return config_answer(config, key, &yaml, error);
}

int config_word(struct config *config, const char *key, const char *const *words)
{
    const struct node *node = config_take(config, key);
    const int index = node ? word_index(node->text, words) : 0;
    struct question *question = config_question(config, key);
    struct error kept_for_finish;
    if (index >= 0) {
        answer_text(config, key, words[index], &kept_for_finish);
    } else if (question) {
        config_entry(config, key)->is_read = false;
        text_free(&question->words);
        for (size_t i = 0; words[i]; i++)
            text_append(&question->words, "%s%s", words[i], words[i + 1] ? ", " : " or ");
    }
    return index;
}

enum status config_choice(struct config *config, const char *key, const char *const *choices,
                          int *value, struct error *error)
{
    const struct node *node = config_take(config, key);
    const int index = node ? word_index(node->text, choices) : *value;
    int count = 0;
    while (choices[count])
        count++;
    if (node && index < 0) {
        struct text wanted = {0};
        for (int i = 0; i < count; i++)
            text_append(&wanted, "%s%s", i == 0 ? "" : i + 1 < count ? ", " : " or ", choices[i]);
        config_expected(config, key, text_string(&wanted), error);
        text_free(&wanted);
        return STATUS_BAD_INPUT;
    }
    *value = index;
    return answer_text(config, key, index >= 0 && index < count ? choices[index] : NULL, error);
}

enum status config_flag(struct config *config, const char *key, bool *value, struct error *error)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
    const struct node *node = config_take(config, key);
    const int index = node ? word_index(node->text, words) : *value;
    if (index < 0)
        return EXPECTED(config, key, "true or false", error);
    *value = index % 2;
    return answer_text(config, key, words[*value], error);
}

enum status config_count(struct config *config, const char *key, size_t least, size_t most,
                         size_t *value, struct error *error)
{
    const struct node *node = config_take(config, key);
    size_t count = node ? 0 : *value;
    const bool is_valid = (!node || node_count(node, &count)) && count >= least && count <= most;
    if (node && !is_valid) {
        char wanted[80];
        if (most == SIZE_MAX)
            snprintf(wanted, sizeof wanted, "a whole number, %zu or more", least);
        else
            snprintf(wanted, sizeof wanted, "a whole number from %zu to %zu", least, most);
        return EXPECTED(config, key, wanted, error);
    }
    *value = count;
    struct text yaml = {0};
    if (is_valid)
        text_append(&yaml, "%zu", count);
    return config_answer(config, key, &yaml, error);
}

enum status config_real(struct config *config, const char *key, double *value, struct error *error)
{
    const struct node *node = config_take(config, key);
    if (node && !node_number(node, value))
        return EXPECTED(config, key, "a number", error);
    return answer_number(config, key, *value, true, error);
}

enum status config_positive(struct config *config, const char *key, double *value,
                            struct error *error)
{
    const struct node *node = config_take(config, key);
    if (node && !(node_number(node, value) && *value > 0))
        return EXPECTED(config, key, "a number above 0", error);
    return answer_number(config, key, *value, *value > 0, error);
}

enum status config_duration(struct config *config, const char *key, double *seconds,
                            struct error *error)
{
    const struct node *node = config_take(config, key);
    if (node && !duration_parse(without_underscores(node->text).text, seconds))
        return EXPECTED(config, key, "a time such as 90s, 10m or 1h30m", error);
    return answer_number(config, key, *seconds, *seconds >= 0, error);
}

enum status config_text(struct config *config, const char *key, const char **value,
                        struct error *error)
{
    const struct node *node = config_take(config, key);
    if (node && node->kind != NODE_SCALAR)
        return EXPECTED(config, key, "text", error);
    if (node)
        *value = node->text;
    return answer_text(config, key, *value, error);
}

/* The shell leaves the ~ in --set key=~/file alone. */
static char *join_path(const char *folder, const char *path)
{
    const char *home = getenv("HOME");
    if (home && strncmp(path, "~/", 2) == 0) {
        folder = home;
        path += 2;
    }
    if (*path == '/' || strcmp(folder, ".") == 0)
        return strdup(path);
    char *joined;
    return asprintf(&joined, "%s/%s", folder, path) < 0 ? NULL : joined;
}

enum status config_file(struct config *config, const char *key, const char **path,
                        struct error *error)
{
    const struct node *node = config_take(config, key);
    if (!node)
        return answer_text(config, key, *path, error);
    if (!*node->text)
        return EXPECTED(config, key, "the path of a file", error);
    struct question *question = config_question(config, key);
    if (question && !question->path)
        question->path =
            join_path(config_entry(config, key)->line ? config->folder : ".", node->text);
    if (!question || !question->path)
        return OUT_OF_MEMORY(error);
    *path = question->path;
    /* An absolute path means the same wherever the resolved config is read. */
    char *absolute = realpath(*path, NULL);
    const bool is_writable = absolute && is_utf8(absolute, strlen(absolute));
    const enum status status = answer_text(config, key, is_writable ? absolute : node->text, error);
    free(absolute);
    return status;
}

enum status config_path(struct config *config, const char *key, const char **value,
                        struct error *error)
{
    TRY(config_file(config, key, value, error));
    struct stat facts;
    const bool is_file = *value && stat(*value, &facts) == 0 && S_ISREG(facts.st_mode);
    FILE *file = is_file ? fopen(*value, "rb") : NULL;
    if (!file)
        return STATUS_OK;
    uint64_t checksum = CHECKSUM_START;
    char block[BUFSIZ];
    for (size_t count; (count = fread(block, 1, sizeof block, file)) > 0;)
        checksum = checksum_add(checksum, block, count);
    fclose(file);
    config_answer_contents(config, key, checksum);
    return STATUS_OK;
}
