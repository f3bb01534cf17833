#include "base/memory.h"
#include "cli/commands.h"
#include "console/arguments.h"
#include "trace/state.h"

#include <stdio.h>

enum status command_status(int argc, char **argv, struct error *error)
{
    const char *output = NULL;
    const struct argument arguments[] = {
        {"OUT.h5", .text = &output, .required = true, .help = "the output that the run was given"},
    };
    struct command_line line = {
        .about = "Prints whether a run is finished, and how many scans it has saved. The exit\n"
                 "status is 0 if it is finished, 75 if it is not, and 2 if there is no such run.",
        .examples = "mmhmc status out.h5\n",
        .arguments = arguments,
        .count = COUNT_OF(arguments),
    };
    TRY(arguments_parse(&line, argc, argv, error));
    if (line.helped)
        return STATUS_OK;
    struct run_state state;
    TRY(run_state_read(output, &state, error));
    printf("%s, with %zu scan%s saved\n", state.is_finished ? "finished" : "unfinished",
           state.scans, plural(state.scans));
    return state.is_finished ? STATUS_OK : STATUS_STOPPED;
}
