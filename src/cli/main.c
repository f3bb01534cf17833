#include "base/memory.h"
#include "cli/commands.h"

#include <stdio.h>
#include <string.h>

static const struct {
    const char *name;
    enum status (*run)(int argc, char **argv, struct error *error);
} commands[] = {
    {"run", command_run},           {"check", command_check},
    {"summary", command_summary},   {"export", command_export},
    {"collect", command_collect},   {"trajectory", command_trajectory},
    {"simulate", command_simulate},
};

int main(int argc, char **argv)
{
    struct error error = {""};
    enum status status = BAD_INPUT(&error, "expected a command");
    for (size_t i = 0; argc > 1 && i < COUNT_OF(commands); i++)
        if (strcmp(argv[1], commands[i].name) == 0)
            status = commands[i].run(argc - 1, argv + 1, &error);
    if (status != STATUS_OK && error.message[0])
        fprintf(stderr, "mmhmc: %s\n", error.message);
    return (int)status;
}
