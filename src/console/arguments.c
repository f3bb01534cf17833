#include "console/arguments.h"

#include "base/text.h"

#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_ARGUMENTS = 32,
    OPERAND = 1,        /* getopt's code for a word that is no option */
    FIRST_OPTION = 256, /* a long option's code is this plus its place in the table */
};

struct parser {
    struct command_line *line;
    struct option options[MOST_ARGUMENTS + 2];
    char letters[2 * MOST_ARGUMENTS + 4];
    bool given[MOST_ARGUMENTS];
};

static bool is_option(const struct argument *argument)
{
    return argument->name[0] == '-';
}

/* Help */

static void write_label(const struct argument *argument, struct text *text)
{
    if (argument->letter)
        text_append(text, "-%c, ", argument->letter);
    text_append(text, "%s", argument->name);
    if (argument->placeholder)
        text_append(text, " %s", argument->placeholder);
}

static void print_synopsis(const struct command_line *line, const char *command)
{
    printf("Usage: mmhmc %s", command);
    for (size_t i = 0; i < line->count; i++) {
        const struct argument *argument = &line->arguments[i];
        if (!is_option(argument))
            printf(argument->required ? " %s%s" : " [%s]%s", argument->name,
                   argument->list ? "..." : "");
        else if (argument->required && argument->letter)
            printf(" -%c %s", argument->letter, argument->placeholder);
        else if (argument->required)
            printf(" %s %s", argument->name, argument->placeholder);
    }
    printf(" [OPTION]...\n");
}

static void print_help(const struct command_line *line, const char *command)
{
    print_synopsis(line, command);
    printf("\n%s\n\nArguments:\n", line->about);
    for (size_t i = 0; i < line->count; i++) {
        const struct argument *argument = &line->arguments[i];
        struct text label = {0};
        write_label(argument, &label);
        printf("  %-24s  %s%s\n", text_string(&label), argument->help,
               argument->list && is_option(argument) ? " (repeatable)" : "");
        text_free(&label);
    }
    printf("  %-24s  print this help\n\nExamples:\n", "-h, --help");
    for (const char *rest = line->examples; *rest;) {
        const size_t length = strcspn(rest, "\n");
        printf("  %.*s\n", (int)length, rest);
        rest += length + (rest[length] == '\n');
    }
}

/* Values */

enum status argument_count(const char *name, const char *word, size_t *value, struct error *error)
{
    char *end = NULL;
    errno = 0;
    const unsigned long number = strtoul(word, &end, 10);
    if (!isdigit((unsigned char)word[0]) || *end)
        return BAD_INPUT(error, "%s: expected a whole number, 0 or more, got '%s'", name, word);
    if (errno == ERANGE)
        return BAD_INPUT(error, "%s: %s is too large", name, word);
    *value = number;
    return STATUS_OK;
}

enum status argument_real(const char *name, const char *word, double *value, struct error *error)
{
    char *end = NULL;
    const double number = strtod(word, &end);
    if (end == word || *end || !isfinite(number))
        return BAD_INPUT(error, "%s: expected a finite number, got '%s'", name, word);
    *value = number;
    return STATUS_OK;
}

static enum status append(const struct argument *argument, const char *word, struct error *error)
{
    struct argument_list *list = argument->list;
    if (list->count == ARGUMENT_LIST_CAPACITY)
        return BAD_INPUT(error, "%s is given more than %d times", argument->name,
                         ARGUMENT_LIST_CAPACITY);
    list->items[list->count++] = word;
    return STATUS_OK;
}

static enum status store(struct parser *parser, size_t index, const char *word, struct error *error)
{
    const struct argument *argument = &parser->line->arguments[index];
    const bool repeated = parser->given[index];
    parser->given[index] = true;
    if (argument->flag) {
        *argument->flag = true;
        return STATUS_OK;
    }
    if (!word || !word[0])
        return BAD_INPUT(error, "%s must not be empty", argument->name);
    if (argument->list)
        return append(argument, word, error);
    if (repeated)
        return BAD_INPUT(error, "%s is given twice", argument->name);
    if (argument->count)
        return argument_count(argument->name, word, argument->count, error);
    if (argument->real)
        return argument_real(argument->name, word, argument->real, error);
    *argument->text = word;
    return STATUS_OK;
}

/* Parsing */

static void describe_to_getopt(struct parser *parser)
{
    /* '-' keeps the words in order, and ':' tells a missing value from an unknown option. */
    char *letter = stpcpy(parser->letters, "-:h");
    struct option *option = parser->options;
    *option++ = (struct option){"help", no_argument, NULL, 'h'};
    for (size_t i = 0; i < parser->line->count; i++) {
        const struct argument *argument = &parser->line->arguments[i];
        if (is_option(argument))
            *option++ = (struct option){argument->name + strlen("--"),
                                        argument->flag ? no_argument : required_argument, NULL,
                                        FIRST_OPTION + (int)i};
        if (argument->letter)
            *letter++ = argument->letter;
        if (argument->letter && !argument->flag)
            *letter++ = ':';
    }
}

static enum status take_operand(struct parser *parser, const char *word, struct error *error)
{
    for (size_t i = 0; i < parser->line->count; i++) {
        const struct argument *argument = &parser->line->arguments[i];
        if (!is_option(argument) && (argument->list || !parser->given[i]))
            return store(parser, i, word, error);
    }
    return BAD_INPUT(error, "unexpected argument '%s'", word);
}

/* getopt_long takes any unique abbreviation, but a later option could make one ambiguous. */
static bool spells_out(const char *word, const char *name)
{
    return strcspn(word, "=") == strlen(name);
}

static enum status take_option(struct parser *parser, int code, const char *word,
                               struct error *error)
{
    if (code == ':')
        return BAD_INPUT(error, "%s needs a value", word);
    if (code == '?' && optopt >= FIRST_OPTION)
        return BAD_INPUT(error, "%s takes no value",
                         parser->line->arguments[optopt - FIRST_OPTION].name);
    for (size_t i = 0; i < parser->line->count; i++) {
        const struct argument *argument = &parser->line->arguments[i];
        if (code == argument->letter ||
            (code == FIRST_OPTION + (int)i && spells_out(word, argument->name)))
            return store(parser, i, optarg, error);
    }
    return BAD_INPUT(error, "unknown option '%s'", word);
}

static enum status take_words(struct parser *parser, int argc, char **argv, struct error *error)
{
    optind = 0;
    for (;;) {
        const char *word = argv[optind ? optind : 1];
        const int code = getopt_long(argc, argv, parser->letters, parser->options, NULL);
        if (code == -1)
            break;
        if (code == 'h') {
            parser->line->helped = true;
            return STATUS_OK;
        }
        TRY(code == OPERAND ? take_operand(parser, word, error)
                            : take_option(parser, code, word, error));
    }
    for (int i = optind; i < argc; i++) /* after "--" */
        TRY(take_operand(parser, argv[i], error));
    return STATUS_OK;
}

static enum status check_required(const struct parser *parser, struct error *error)
{
    for (size_t i = 0; i < parser->line->count; i++) {
        const struct argument *argument = &parser->line->arguments[i];
        if (argument->required && !parser->given[i])
            return BAD_INPUT(error, "%s is required", argument->name);
    }
    return STATUS_OK;
}

enum status arguments_parse(struct command_line *line, int argc, char **argv, struct error *error)
{
    if (line->count > MOST_ARGUMENTS)
        return FAILED(error, "%s has more than %d arguments", argv[0], MOST_ARGUMENTS);
    struct parser parser = {.line = line};
    describe_to_getopt(&parser);

    enum status status = take_words(&parser, argc, argv, error);
    if (status == STATUS_OK && !line->helped)
        status = check_required(&parser, error);
    if (status != STATUS_OK) {
        const struct error cause = *error;
        error_write(error, "%s; see 'mmhmc %s --help'", cause.message, argv[0]);
    } else if (line->helped && !line->silent) {
        print_help(line, argv[0]);
    }
    return status;
}

enum status arguments_load_config(struct config **config, const char *path,
                                  const struct argument_list *overrides, struct error *error)
{
    *config = NULL;
    enum status status = config_load(config, path, error);
    for (size_t i = 0; status == STATUS_OK && i < overrides->count; i++)
        status = config_set(*config, overrides->items[i], error);
    if (status != STATUS_OK) {
        config_free(*config);
        *config = NULL;
    }
    return status;
}
