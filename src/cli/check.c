#include "base/memory.h"
#include "cli/commands.h"
#include "cluster/cluster.h"
#include "console/arguments.h"
#include "run/inspect.h"

#include <math.h>
#include <stdio.h>

struct check_request {
    const char *path;
    struct argument_list overrides;
    size_t ranks;
    bool tests_all;
};

static void print_text(struct text *text)
{
    fputs(text_string(text), stdout);
    fflush(stdout);
    text_free(text);
}

/* The description comes first, so that it is seen also if a derivative is wrong. */
static enum status examine(const struct plan *plan, const struct check_request *request,
                           struct error *error)
{
    struct text text = {0};
    plan_describe(plan, request->ranks, &text, &text);
    print_text(&text);
    const enum status status =
        inspect_model(plan, request->tests_all ? INFINITY : INSPECT_SECONDS, &text, error);
    print_text(&text);
    return status;
}

static enum status check(const struct check_request *request, struct error *error)
{
    struct config *config;
    TRY(arguments_load_config(&config, request->path, &request->overrides, error));
    struct plan plan;
    enum status status = plan_create(&plan, config, NULL, request->ranks, NULL, error);
    if (status == STATUS_OK)
        status = examine(&plan, request, error);
    plan_free(&plan);
    config_free(config);
    return status;
}

/* Under a launcher, rank 0 checks the run that these ranks would make, and the others wait. */
static enum status check_once(struct check_request *request, struct cluster *cluster,
                              struct error *error)
{
    if (request->ranks == 0)
        request->ranks = cluster_size(cluster);
    const enum status status = cluster_rank(cluster) == 0 ? check(request, error) : STATUS_OK;
    return cluster_agree(cluster, status, error);
}

enum status command_check(int argc, char **argv, struct error *error)
{
    struct check_request request = {0};
    const struct argument arguments[] = {
        {"CONFIG.yaml", .text = &request.path, .required = true,
         .help = "the model and its settings"},
        ARGUMENT_SET(&request.overrides),
        {"--ranks", 'n', "P", .count = &request.ranks, .help = "describe a run on P MPI ranks"},
        {"--all-coordinates", .flag = &request.tests_all,
         .help = "test every coordinate of the gradients, however long it takes"},
    };
    struct cluster *cluster;
    TRY(cluster_open(&cluster, error));
    struct command_line line = {
        .about = "Validates a config, describes its data, its output's size and its memory, and\n"
                 "tests the model's gradients and Jacobians against finite differences.",
        .examples = "mmhmc check configs/synthetic.yaml\n"
                    "mmhmc check configs/synthetic.yaml --ranks 48 --set run.draws=100000\n",
        .arguments = arguments,
        .count = COUNT_OF(arguments),
        .silent = cluster_rank(cluster) != 0,
    };
    enum status status = arguments_parse(&line, argc, argv, error);
    if (status == STATUS_OK && !line.helped)
        status = check_once(&request, cluster, error);
    if (line.silent)
        error->message[0] = '\0';
    cluster_close(cluster);
    return status;
}
