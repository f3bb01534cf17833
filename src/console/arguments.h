/* The one option parser. A command lists its arguments in a table, which also gives its --help:
 *
 *     const struct argument arguments[] = {
 *         {"CONFIG.yaml", .text = &path, .required = true, .help = "the model and its settings"},
 *         {"--output", 'o', "OUT.h5", .text = &output, .required = true, .help = "where to write"},
 *         {"--force", .flag = &force, .help = "overwrite the output"},
 *         ARGUMENT_SET(&overrides),
 *     };
 *     struct command_line line = {.about = "Samples a model.", .examples = "mmhmc run ...\n",
 *                                 .arguments = arguments, .count = COUNT_OF(arguments)};
 *     TRY(arguments_parse(&line, argc, argv, error));
 *     if (line.helped)
 *         return STATUS_OK;
 */
#ifndef CONSOLE_ARGUMENTS_H
#define CONSOLE_ARGUMENTS_H

#include "base/error.h"
#include "input/config/config.h"

#include <stdbool.h>
#include <stddef.h>

enum {
    ARGUMENT_LIST_CAPACITY = 256
};

/* The values of an argument that may be repeated. They point into argv. */
struct argument_list {
    const char *items[ARGUMENT_LIST_CAPACITY];
    size_t count;
};

struct argument {
    const char *name;        /* "--force" for an option; anything else names an operand */
    char letter;             /* the short form, or 0 */
    const char *placeholder; /* stands for an option's value in the help; NULL for a flag */
    const char *help;        /* one line, without a full stop */
    bool required;

    /* Exactly one of these receives the value, and is left alone if none is given. */
    bool *flag;
    const char **text;
    size_t *count; /* a whole number, 0 or more */
    double *real;  /* a finite number */
    struct argument_list *list;
};

struct command_line {
    const char *about;    /* a paragraph, without a last newline */
    const char *examples; /* lines, each with its newline */
    const struct argument *arguments;
    size_t count;
    bool silent; /* do not print the help: for all ranks but one */
    bool helped; /* set if --help was asked for, and the command should then do nothing */
};

/* argv[0] is the command's name. A usage error is left in `error`, never printed. */
enum status arguments_parse(struct command_line *line, int argc, char **argv, struct error *error);

/* For values that a command splits itself. `name` is the option, for the message. */
enum status argument_count(const char *name, const char *word, size_t *value, struct error *error);
enum status argument_real(const char *name, const char *word, double *value, struct error *error);

#define ARGUMENT_SET(overrides)                                                                    \
    {                                                                                              \
        "--set", 0, "KEY=VALUE", "override a key of the config; VALUE is YAML",                    \
            .list = (overrides)                                                                    \
    }

/* Loads a config and applies each --set in turn. `*config` is NULL after a failure. */
enum status arguments_load_config(struct config **config, const char *path,
                                  const struct argument_list *overrides, struct error *error);

#endif
