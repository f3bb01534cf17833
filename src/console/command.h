#ifndef CONSOLE_COMMAND_H
#define CONSOLE_COMMAND_H

#include "base/error.h"

struct command {
    const char *name;
    /* Takes its own name as argv[0]. It leaves a failure's message in `error` for main to print; an
     * empty message prints nothing, which is how all ranks but one stay silent. */
    enum status (*run)(int argc, char **argv, struct error *error);
    const char *about; /* one line, without a full stop */
};

#endif
