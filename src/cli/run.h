/* What the commands that sample share: their options, the ranks, signals and the progress line. */
#ifndef CLI_RUN_H
#define CLI_RUN_H

#include "cluster/cluster.h"
#include "console/arguments.h"

struct console;

struct sampling_command {
    struct command_line line; /* its arguments come after those of `mmhmc run` */
    const char *output_placeholder, *output_help;
    /* Called on every rank, with the value of --output. */
    enum status (*drive)(void *context, struct console *console, struct cluster *cluster,
                         const char *output, struct error *error);
    void *context;
};

enum status sampling_command_run(const struct sampling_command *command, int argc, char **argv,
                                 struct error *error);

/* These are collective. The first applies --set, and the caller frees the config in any case. */
enum status console_load_config(const struct console *console, struct cluster *cluster,
                                struct config **config, struct error *error);
enum status console_sample(struct console *console, struct cluster *cluster, struct config *config,
                           const char *output, struct error *error);

#endif
