#include "base/memory.h"
#include "cli/commands.h"
#include "console/arguments.h"
#include "trace/assemble.h"
#include "trace/snapshot.h"

#include <signal.h>
#include <stdio.h>

enum status command_collect(int argc, char **argv, struct error *error)
{
    const char *output = NULL, *copy = NULL;
    bool force = false;
    const struct argument arguments[] = {
        {"OUT.h5", .text = &output, .required = true, .help = "the output that the run was given"},
        {"--output", 'o', "COPY.h5", .text = &copy, .help = "write here, and leave OUT.h5 alone"},
        {"--force", .flag = &force, .help = "overwrite COPY.h5"},
    };
    struct command_line line = {
        .about =
            "Makes a whole file from a running, stopped or killed run, with its draws up to the\n"
            "last checkpoint. The run is not disturbed, and can still be resumed.",
        .examples = "mmhmc collect out.h5\n"
                    "mmhmc collect out.h5 -o so-far.h5\n",
        .arguments = arguments,
        .count = COUNT_OF(arguments),
    };
    TRY(arguments_parse(&line, argc, argv, error));
    if (line.helped)
        return STATUS_OK;
    if (copy && path_exists(copy) && !force)
        return BAD_INPUT(error, "%s exists; --force overwrites it", copy);

    signal(SIGXFSZ, SIG_IGN);
    assemble_forgo_exit_handler();
    struct collection collection;
    struct text warnings = {0};
    const enum status status = snapshot_collect(output, copy, &collection, &warnings, error);
    fputs(text_string(&warnings), stderr);
    text_free(&warnings);
    if (status == STATUS_OK)
        fprintf(stderr, "%s has %zu of the run's %zu draws\n", copy ? copy : output,
                collection.draws, collection.draws_requested);
    return status;
}
