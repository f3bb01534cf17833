/* A config that is accepted must resolve to one that resolves to itself. What follows a form feed
 * is a --set. No key here names a file, so that the input cannot open one. */
#include "fuzz.h"
#include "input/config/store.h"
#include "input/text/source.h"

static enum status read_names(struct config *config, struct error *error)
{
    struct names words = {0}, names = {0};
    enum status status = config_words(config, "model.terms", &words, error);
    if (status == STATUS_OK)
        status = config_names(config, "model.all", &names, error);
    for (size_t i = 0; status == STATUS_OK && i < names.count; i++) {
        char key[300];
        snprintf(key, sizeof key, "model.all.%s", names.items[i]);
        status = config_real(config, key, &(double){1}, error);
    }
    names_free(&words);
    names_free(&names);
    return status;
}

static enum status resolve(struct config *config, struct text *yaml, struct error *error)
{
    static const char *const words[] = {"auto", "nuts", NULL};
    size_t count = 1;
    double number = 1;
    int choice = 0;
    bool flag = false;
    const char *name = NULL;
    TRY(config_require(config, "model.name", error));
    TRY(config_text(config, "model.name", &name, error));
    TRY(config_flag(config, "model.flag", &flag, error));
    TRY(config_choice(config, "model.word", words, &choice, error));
    TRY(config_real(config, "model.real", &number, error));
    TRY(config_duration(config, "run.time", &(double){1}, error));
    if (config_word(config, "run.deep.steps", words) < 0)
        TRY(config_count(config, "run.deep.steps", 1, SIZE_MAX, &count, error));
    if (config_is_list(config, "model.A")) {
        struct matrix cells;
        const enum status status = config_inline_cells(config, "model.A", &cells, error);
        free(cells.values);
        TRY(status);
    }
    TRY(read_names(config, error));
    TRY(config_finish(config, error));
    config_write_resolved(config, yaml);
    return STATUS_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const uint8_t *cut = memchr(data, '\f', size);
    const size_t length = cut ? (size_t)(cut - data) : size;
    char *assignment = cut ? strndup((const char *)cut + 1, size - length - 1) : NULL;
    struct config *config, *again = NULL;
    struct text first = {0}, second = {0};
    struct error error;
    if (succeeds(config_load(&config, file_with(0, data, length), &error), &error) &&
        (!assignment || succeeds(config_set(config, assignment, &error), &error)) &&
        succeeds(resolve(config, &first, &error), &error)) {
        require(is_utf8(first.data, first.length));
        require(config_parse(&again, first.data, "again", ".", &error) == STATUS_OK);
        require(resolve(again, &second, &error) == STATUS_OK);
        require(strcmp(text_string(&first), text_string(&second)) == 0);
    }
    text_free(&first);
    text_free(&second);
    config_free(config);
    config_free(again);
    free(assignment);
    return 0;
}
