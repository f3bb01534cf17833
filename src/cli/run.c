#include "cli/run.h"

#include "analysis/summary.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/threads.h"
#include "cli/commands.h"
#include "cli/progress.h"
#include "cli/signals.h"
#include "cluster/launch.h"
#include "console/arguments.h"
#include "input/text/number.h"
#include "models/registry.h"
#include "run/run.h"
#include "trace/assemble.h"
#include "trace/disk.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A parallel file system should not be asked for a file at every vote. */
#define STOP_FILE_SECONDS 0.25
#define MOST_OWN_ARGUMENTS 8

struct options {
    const char *config, *output, *stop_file;
    size_t expected_ranks; /* 0 for any number */
    struct argument_list overrides;
    bool resume, force, quiet, helped;
    double max_seconds;
};

struct console {
    const struct options *options;
    double began_at;
    double next_look; /* for the stop file; never, on ranks other than 0 */
    bool has_stop_file;
    struct progress progress;
};

static enum status parse_options(struct options *options, const struct sampling_command *command,
                                 bool is_silent, int argc, char **argv, struct error *error)
{
    const char *max_time = NULL, *ranks = NULL, *threads = NULL;
    const struct argument shared[] = {
        {"CONFIG.yaml", .text = &options->config, .required = true,
         .help = "the model and its settings"},
        {"--output", 'o', command->output_placeholder, .text = &options->output, .required = true,
         .help = command->output_help},
        ARGUMENT_SET(&options->overrides),
        {"--resume", .flag = &options->resume,
         .help = "start, continue or extend the run; do nothing if it is finished"},
        {"--force", .flag = &options->force, .help = "start afresh, in place of what is there"},
        {"--max-time", 0, "DURATION", .text = &max_time,
         .help = "save and exit 75 after this long, such as 90s or 1h30m"},
        {"--stop-file", 0, "FILE", .text = &options->stop_file,
         .help = "save and exit 75 once this file exists"},
        {"--expect-ranks", 0, "N", .text = &ranks,
         .help = "exit 2, with nothing written, unless exactly N MPI ranks have joined"},
        {"--threads", 0, "N", .text = &threads,
         .help = "threads in each rank, for large networks; the draws do not depend on it (1)"},
        {"--quiet", 'q', .flag = &options->quiet, .help = "print only warnings and errors"},
    };
    struct argument arguments[COUNT_OF(shared) + MOST_OWN_ARGUMENTS];
    memcpy(arguments, shared, sizeof shared);
    struct command_line line = command->line;
    for (size_t i = 0; i < line.count; i++)
        arguments[COUNT_OF(shared) + i] = line.arguments[i];
    line.arguments = arguments;
    line.count += COUNT_OF(shared);
    line.silent = is_silent;
    TRY(arguments_parse(&line, argc, argv, error));
    options->helped = line.helped;
    if (options->resume && options->force)
        return BAD_INPUT(error, "--resume keeps the run and --force discards it; give only one");
    if (max_time && !duration_parse(max_time, &options->max_seconds))
        return BAD_INPUT(error, "--max-time: expected a duration such as 90s or 1h30m, not '%s'",
                         max_time);
    if (ranks) {
        TRY(argument_count("--expect-ranks", ranks, &options->expected_ranks, error));
        if (options->expected_ranks == 0)
            return BAD_INPUT(error, "--expect-ranks: expected 1 or more, not 0");
    }
    size_t count = 1;
    if (threads)
        TRY(argument_count("--threads", threads, &count, error));
    return threads_set_count(count, error);
}

/* Threads that share a processor wait for each other, and are slower than one. */
static void check_processors(void)
{
    const size_t processors = threads_processors();
    if (processors && processors < threads_count())
        fprintf(stderr,
                "warning: --threads is %zu, but this rank may use only %zu processor%s, which will "
                "slow it. Give it more with mpirun --bind-to none or srun --cpus-per-task=%zu, or "
                "ask for fewer threads.\n",
                threads_count(), processors, plural(processors), threads_count());
}

static bool should_stop(void *context)
{
    struct console *console = context;
    const double now = clock_wall();
    if (now >= console->next_look && !console->has_stop_file) {
        console->has_stop_file = path_exists(console->options->stop_file);
        console->next_look = now + STOP_FILE_SECONDS;
    }
    return signals_ask_to_stop() || console->has_stop_file ||
           now - console->began_at >= console->options->max_seconds;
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

/* Rank 0 alone reads the records of every rung, at about two million a second, while the others
 * wait for the job to end. With hundreds of ranks that can take as long as sampling did. */
static bool is_worth_checking(const char *output, size_t ranks, double elapsed)
{
    struct trace_file file;
    struct error ignored;
    trace_file_open(&file, output, output, &ignored);
    const double seconds = (double)(file.chains * file.rungs) * (double)file.draws / 2e6;
    trace_file_close(&file);
    return ranks < 32 || seconds < fmax(0.25, 0.02 * elapsed);
}

/* The draws are safe by now, so a failure to judge them is only a warning. */
static void print_ending(struct console *console, const char *output, size_t ranks)
{
    const double elapsed = clock_wall() - console->began_at;
    struct text lines = {0};
    if (!console->options->quiet) {
        text_append(&lines, "wrote %s after ", output);
        text_append_duration(&lines, elapsed);
        text_append(&lines, "; see: mmhmc summary %s\n", output);
    }
    struct error error;
    if (!is_worth_checking(output, ranks, elapsed))
        text_warn(&lines,
                  "the draws were not checked, so as not to keep %zu ranks waiting; do not "
                  "rely on them before you have run: mmhmc summary %s",
                  ranks, output);
    else if (summary_warnings(output, model_analysis_of, &lines, &error) != STATUS_OK)
        text_warn(&lines, "cannot check the draws: %s", error.message);
    print_lines(console, text_string(&lines));
    text_free(&lines);
}

/* A launcher that does not match the MPI library starts many runs of one rank each. */
static enum status check_ranks(const struct cluster *cluster, size_t expected, struct error *error)
{
    const size_t joined = cluster_size(cluster);
    const struct launch launch = launch_read();
    const bool is_unjoined = joined == 1 && launch.size > 1;
    struct text advice = {0};
    launch_advise(&advice);
    enum status status = STATUS_OK;
    if (expected == 0 && is_unjoined)
        fprintf(stderr, "warning: the launcher started %zu processes, but MPI sees one rank. %s\n",
                launch.size, text_string(&advice));
    else if (expected > 1 && joined == 1)
        status = BAD_INPUT(error, "expected %zu ranks, but MPI sees one, and %s. %s", expected,
                           is_unjoined ? "the others did not join" : "no others were started",
                           text_string(&advice));
    else if (expected > 0 && expected != joined)
        status = BAD_INPUT(error, "expected %zu rank%s, but the launcher started %zu", expected,
                           plural(expected), joined);
    text_free(&advice);

    /* Most launchers end the job when the first process fails, so that only one need say it. */
    if (status != STATUS_OK && is_unjoined && launch.index > 0) {
        clock_sleep(1);
        if (signals_ask_to_stop())
            error->message[0] = '\0';
    }
    return status;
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

enum status console_load_config(const struct console *console, struct cluster *cluster,
                                struct config **config, struct error *error)
{
    const struct options *options = console->options;
    return cluster_agree_naming_rank(
        cluster, arguments_load_config(config, options->config, &options->overrides, error), error);
}

enum status console_sample(struct console *console, struct cluster *cluster, struct config *config,
                           const char *output, struct error *error)
{
    const struct options *options = console->options;
    const struct run_request request = {
        .config = config,
        .output = output,
        .mode = options->resume ? RUN_RESUME : (options->force ? RUN_FORCE : RUN_NEW),
        .context = console,
        .should_stop = should_stop,
        .on_note = options->quiet ? NULL : print_lines,
        .on_warning = print_lines,
        .on_progress = options->quiet ? NULL : print_progress,
    };
    console->next_look = options->stop_file && cluster_rank(cluster) == 0 ? 0 : INFINITY;
    progress_open(&console->progress);
    struct run_outcome outcome;
    const enum status status = run_execute(&request, cluster, &outcome, error);
    progress_clear(&console->progress);
    if (outcome.failed_alone)
        end_job(cluster, status, error);
    if (status == STATUS_OK && !outcome.was_finished && cluster_rank(cluster) == 0)
        print_ending(console, output, cluster_size(cluster));
    return status;
}

enum status sampling_command_run(const struct sampling_command *command, int argc, char **argv,
                                 struct error *error)
{
    struct options options = {.max_seconds = INFINITY};
    struct console console = {.options = &options, .began_at = clock_wall()};
    signals_catch_stops();
    assemble_forgo_exit_handler();
    struct cluster *cluster = NULL;
    TRY(cluster_open(&cluster, error));
    const bool is_silent = cluster_rank(cluster) > 0;
    signals_catch_stops();
    signals_explain_crashes(cluster_rank(cluster));

    enum status status = parse_options(&options, command, is_silent, argc, argv, error);
    if (status == STATUS_OK && !options.helped)
        status = check_ranks(cluster, options.expected_ranks, error);
    status = cluster_agree_naming_rank(cluster, status, error);
    if (status == STATUS_OK && !is_silent)
        check_processors();
    if (status == STATUS_OK && !options.helped)
        status = command->drive(command->context, &console, cluster, options.output, error);
    cluster_close(cluster);
    if (is_silent)
        error->message[0] = '\0';
    return status;
}

static enum status sample_once(void *context, struct console *console, struct cluster *cluster,
                               const char *output, struct error *error)
{
    (void)context;
    struct config *config;
    enum status status = console_load_config(console, cluster, &config, error);
    if (status == STATUS_OK)
        status = console_sample(console, cluster, config, output, error);
    config_free(config);
    return status;
}

enum status command_run(int argc, char **argv, struct error *error)
{
    const struct command_line line = {
        .about =
            "Samples a model into an HDF5 file. Until it is finished the run lives in the folder\n"
            "OUT.h5.run, and survives being killed. Ctrl-C, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2\n"
            "and SIGXCPU make it save and exit 75.",
        .examples = "mmhmc run configs/synthetic.yaml -o out.h5\n"
                    "mpirun -n 2 mmhmc run configs/synthetic.yaml -o out.h5 --set run.seed=7\n"
                    "mpirun mmhmc run configs/synthetic.yaml -o out.h5 --resume --max-time 1h30m\n"
                    "mmhmc run configs/synthetic.yaml -o out.h5 --resume --set run.draws=20000\n",
    };
    const struct sampling_command command = {line, "OUT.h5", "where to write the draws",
                                             sample_once, NULL};
    return sampling_command_run(&command, argc, argv, error);
}
