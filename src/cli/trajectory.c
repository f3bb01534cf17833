#include "run/bare_trajectory.h"

#include "base/memory.h"
#include "cli/commands.h"
#include "console/arguments.h"

#include <stdio.h>

static void print_header(size_t size)
{
    printf("step,H");
    for (size_t i = 0; i < size; i++)
        printf(",q%zu", i);
    for (size_t i = 0; i < size; i++)
        printf(",p%zu", i);
    putchar('\n');
}

static void print_row(const struct bare_trajectory *trajectory)
{
    const size_t size = trajectory->plan.model.space.size;
    printf("%zu,%.17g", trajectory->done, bare_trajectory_energy(trajectory));
    for (size_t i = 0; i < size; i++)
        printf(",%.17g", trajectory->point.q[i]);
    for (size_t i = 0; i < size; i++)
        printf(",%.17g", trajectory->point.p[i]);
    putchar('\n');
}

static enum status follow(struct bare_trajectory *trajectory, struct error *error)
{
    fputs(text_string(&trajectory->plan.notes), stderr);
    print_header(trajectory->plan.model.space.size);
    print_row(trajectory);
    while (trajectory->done < trajectory->steps && !ferror(stdout)) {
        TRY(bare_trajectory_advance(trajectory, error));
        print_row(trajectory);
    }
    return STATUS_OK;
}

enum status command_trajectory(int argc, char **argv, struct error *error)
{
    const char *path = NULL;
    struct argument_list overrides = {0};
    const struct argument arguments[] = {
        {"CONFIG.yaml", .text = &path, .required = true, .help = "the model and its settings"},
        ARGUMENT_SET(&overrides),
    };
    struct command_line line = {
        .about = "Prints one trajectory as CSV: the step, the energy H, the state q and the\n"
                 "momentum p. It starts at run.init with trajectory.momentum, and takes\n"
                 "sampler.steps steps of sampler.step_size, which may be negative. Nothing is\n"
                 "tuned. With trajectory.potential=false it is a magnetic geodesic.",
        .examples = "mmhmc trajectory configs/torus.yaml --set sampler.step_size=0.05\n"
                    "mmhmc trajectory configs/rotations.yaml --set trajectory.potential=false\n",
        .arguments = arguments,
        .count = COUNT_OF(arguments),
    };
    TRY(arguments_parse(&line, argc, argv, error));
    if (line.helped)
        return STATUS_OK;

    struct config *config;
    TRY(arguments_load_config(&config, path, &overrides, error));
    struct bare_trajectory trajectory;
    enum status status = bare_trajectory_create(&trajectory, config, error);
    if (status == STATUS_OK)
        status = follow(&trajectory, error);
    bare_trajectory_free(&trajectory);
    config_free(config);
    return status;
}
