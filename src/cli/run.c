#include "run/run.h"
#include "analysis/summary.h"
#include "base/clock.h"
#include "base/memory.h"
#include "cli/commands.h"
#include "cli/progress.h"
#include "cli/signals.h"
#include "console/arguments.h"
#include "input/text/number.h"
#include "models/registry.h"
#include "trace/assemble.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

struct options {
    const char *config, *output;
    struct argument_list overrides;
    bool resume, force, quiet, helped;
    double max_seconds;
};

struct console {
    const struct options *options;
    double began_at;
    struct progress progress;
};

static enum status parse_options(struct options *options, bool is_silent, int argc, char **argv,
                                 struct error *error)
{
    const char *max_time = NULL;
    const struct argument arguments[] = {
        {"CONFIG.yaml", .text = &options->config, .required = true,
         .help = "the model and its settings"},
        {"--output", 'o', "OUT.h5", .text = &options->output, .required = true,
         .help = "where to write the draws"},
        ARGUMENT_SET(&options->overrides),
        {"--resume", .flag = &options->resume,
         .help = "start, continue or extend the run; do nothing if it is finished"},
        {"--force", .flag = &options->force, .help = "start afresh, in place of what is there"},
        {"--max-time", 0, "DURATION", .text = &max_time,
         .help = "save and exit 75 after this long, such as 90s or 1h30m"},
        {"--quiet", 'q', .flag = &options->quiet, .help = "print only warnings and errors"},
    };
    struct command_line line = {
        .about =
            "Samples a model into an HDF5 file. Until it is finished the run lives in the folder\n"
            "OUT.h5.run, and survives being killed. SIGUSR1, SIGTERM and Ctrl-C make it save\n"
            "and exit 75.",
        .examples = "mmhmc run configs/synthetic.yaml -o out.h5\n"
                    "mpirun -n 2 mmhmc run configs/synthetic.yaml -o out.h5 --set run.seed=7\n"
                    "mpirun mmhmc run configs/synthetic.yaml -o out.h5 --resume --max-time 1h30m\n"
                    "mmhmc run configs/synthetic.yaml -o out.h5 --resume --set run.draws=20000\n",
        .arguments = arguments,
        .count = COUNT_OF(arguments),
        .silent = is_silent,
    };
    TRY(arguments_parse(&line, argc, argv, error));
    options->helped = line.helped;
    if (options->resume && options->force)
        return BAD_INPUT(error, "--resume keeps the run and --force discards it; give only one");
    if (max_time && !duration_parse(max_time, &options->max_seconds))
        return BAD_INPUT(error, "--max-time: expected a duration such as 90s or 1h30m, not '%s'",
                         max_time);
    return STATUS_OK;
}

static bool should_stop(void *context)
{
    const struct console *console = context;
    return signals_ask_to_stop() ||
           clock_wall() - console->began_at >= console->options->max_seconds;
}

static void print_lines(void *context, const char *lines)
{
    progress_clear(&((struct console *)context)->progress);
    fputs(lines, stderr);
}

static void print_progress(void *context, struct run_progress now)
{
    progress_show(&((struct console *)context)->progress, now);
}

/* The draws are safe by now, so a failure to judge them is only a warning. */
static void print_ending(struct console *console)
{
    const char *output = console->options->output;
    struct text lines = {0};
    if (!console->options->quiet) {
        text_append(&lines, "wrote %s after ", output);
        text_append_duration(&lines, clock_wall() - console->began_at);
        text_append(&lines, "; see: mmhmc summary %s\n", output);
    }
    struct error error;
    if (summary_warnings(output, model_analysis_of, &lines, &error) != STATUS_OK)
        text_warn(&lines, "cannot check the draws: %s", error.message);
    print_lines(console, text_string(&lines));
    text_free(&lines);
}

/* A launcher that does not match the MPI library starts many runs of one rank each. */
static void warn_of_unjoined_ranks(const struct cluster *cluster)
{
    static const char *const sizes[] = {"SLURM_STEP_NUM_TASKS", "PMI_SIZE", "OMPI_COMM_WORLD_SIZE"};
    for (size_t i = 0; i < COUNT_OF(sizes) && cluster_size(cluster) == 1; i++) {
        const char *size = getenv(sizes[i]);
        if (size && strtol(size, NULL, 10) > 1) {
            fprintf(stderr,
                    "warning: %s is %ld, but MPI sees one rank. To join them use srun "
                    "--mpi=pmix, or the mpirun of the MPI that mmhmc was built with\n",
                    sizes[i], strtol(size, NULL, 10));
            return;
        }
    }
}

/* If several ranks fail in the same way, rank 0 ends the job before the others repeat it. */
static void end_job(struct cluster *cluster, enum status status, struct error *error)
{
    if (cluster_rank(cluster) > 0)
        clock_sleep(1);
    cluster_name_rank(cluster, error);
    fprintf(stderr, "mmhmc: %s\n", error->message);
    cluster_abort(cluster, status);
}

static enum status sample(struct console *console, struct config *config, struct cluster *cluster,
                          struct error *error)
{
    const struct options *options = console->options;
    const struct run_request request = {
        .config = config,
        .output = options->output,
        .mode = options->resume ? RUN_RESUME : (options->force ? RUN_FORCE : RUN_NEW),
        .context = console,
        .should_stop = should_stop,
        .on_note = options->quiet ? NULL : print_lines,
        .on_warning = print_lines,
        .on_progress = options->quiet ? NULL : print_progress,
    };
    warn_of_unjoined_ranks(cluster);
    progress_open(&console->progress);
    struct run_outcome outcome;
    const enum status status = run_execute(&request, cluster, &outcome, error);
    progress_clear(&console->progress);
    if (outcome.failed_alone)
        end_job(cluster, status, error);
    if (status == STATUS_OK && !outcome.was_finished && cluster_rank(cluster) == 0)
        print_ending(console);
    return status;
}

enum status command_run(int argc, char **argv, struct error *error)
{
    struct options options = {.max_seconds = INFINITY};
    struct console console = {.options = &options, .began_at = clock_wall()};
    signals_catch_stops();
    assemble_forgo_exit_handler();
    struct cluster *cluster = NULL;
    TRY(cluster_open(&cluster, error));
    const bool is_silent = cluster_rank(cluster) > 0;
    signals_explain_crashes(cluster_rank(cluster));

    struct config *config = NULL;
    enum status status = parse_options(&options, is_silent, argc, argv, error);
    if (status == STATUS_OK && !options.helped)
        status = arguments_load_config(&config, options.config, &options.overrides, error);
    status = cluster_agree_naming_rank(cluster, status, error);
    if (status == STATUS_OK && config)
        status = sample(&console, config, cluster, error);
    config_free(config);
    cluster_close(cluster);
    if (is_silent)
        error->message[0] = '\0';
    return status;
}
