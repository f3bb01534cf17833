#include "base/memory.h"
#include "cli/commands.h"
#include "cli/outputs.h"
#include "cli/run.h"
#include "cli/summary_output.h"
#include "models/registry.h"
#include "run/plan.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define NOT_GIVEN SIZE_MAX

struct options {
    size_t folds, first, seed, pairs;
    bool json;
};

struct fold_path {
    char text[PATH_MAX + 32];
};

static struct fold_path fold_path(const char *folder, size_t fold)
{
    struct fold_path path;
    snprintf(path.text, sizeof path.text, "%.*s/fold-%zu.h5", PATH_MAX, folder, fold);
    return path;
}

static enum status hold_out(struct config *config, const struct options *options, size_t fold,
                            struct error *error)
{
    char assignment[128];
    snprintf(assignment, sizeof assignment,
             HOLDOUT_KEY "={fold: %zu, folds: %zu, seed: %zu, pairs: %zu}", fold, options->folds,
             options->seed, options->pairs);
    return config_set(config, assignment, error);
}

/* Whatever is wrong with the config is said before the folder is made. */
static enum status prepare(struct config *config, const struct options *options, size_t ranks,
                           const char *folder, struct error *error)
{
    const char *name = "";
    TRY(config_require(config, "model.name", error));
    TRY(config_text(config, "model.name", &name, error));
    if (!model_analysis_of(name)->scores)
        return BAD_KEY(config, "model.name", error, "this model cannot be cross-validated");
    if (config_has(config, HOLDOUT_KEY))
        return BAD_KEY(config, HOLDOUT_KEY, error, "this command sets it; remove it");
    TRY(hold_out(config, options, 1, error));
    struct plan plan;
    const enum status status = plan_create(&plan, config, NULL, ranks, NULL, error);
    plan_free(&plan);
    TRY(status);
    if (mkdir(folder, 0777) != 0 && errno != EEXIST)
        return BAD_INPUT(error, "cannot make the folder %s: %s", folder, strerror(errno));
    return STATUS_OK;
}

static enum status report(const struct options *options, const char *folder, struct error *error)
{
    struct validation validation = {0};
    for (size_t fold = 1; fold <= options->first; fold++) {
        const struct fold_path path = fold_path(folder, fold);
        struct outputs outputs;
        enum status status = outputs_open(&outputs, &(struct argument_list){{path.text}, 1}, error);
        if (status == STATUS_OK) {
            validation.kinds = outputs.pools.items->analysis->scores;
            status = validation_add_fold(&validation, outputs.pools.items, error);
        }
        outputs_close(&outputs);
        TRY(status);
    }
    if (options->json)
        return validation_print_json(&validation, error);
    printf("Scores of %zu fold%s of %zu, each hidden in turn\n", options->first,
           plural(options->first), options->folds);
    validation_print(&validation);
    return STATUS_OK;
}

static enum status cross_validate(void *context, struct console *console, struct cluster *cluster,
                                  const char *folder, struct error *error)
{
    struct options *options = context;
    if (options->folds < 2 || options->folds > MOST_FOLDS)
        return BAD_INPUT(error, "--folds is %zu; it takes 2 to %d", options->folds, MOST_FOLDS);
    if (options->first == NOT_GIVEN)
        options->first = options->folds;
    if (options->first < 1 || options->first > options->folds)
        return BAD_INPUT(error, "--first is %zu; it takes 1 to %zu", options->first,
                         options->folds);
    const bool is_first_rank = cluster_rank(cluster) == 0;
    struct config *config;
    enum status status = console_load_config(console, cluster, &config, error);
    if (status == STATUS_OK && is_first_rank)
        status = prepare(config, options, cluster_size(cluster), folder, error);
    config_free(config);
    status = cluster_agree(cluster, status, error);
    for (size_t fold = 1; status == STATUS_OK && fold <= options->first; fold++) {
        status = console_load_config(console, cluster, &config, error);
        if (status == STATUS_OK)
            status = cluster_agree(cluster, hold_out(config, options, fold, error), error);
        if (status == STATUS_OK)
            status = console_sample(console, cluster, config, fold_path(folder, fold).text, error);
        config_free(config);
    }
    TRY(status);
    return cluster_agree(cluster, is_first_rank ? report(options, folder, error) : STATUS_OK,
                         error);
}

enum status command_cross_validate(int argc, char **argv, struct error *error)
{
    struct options options = {
        .folds = DEFAULT_FOLDS, .first = NOT_GIVEN, .seed = 1, .pairs = DEFAULT_FOLD_PAIRS};
    const struct argument arguments[] = {
        {"--folds", 0, "K", .count = &options.folds,
         .help = "how many parts to split the data into (5)"},
        {"--first", 0, "N", .count = &options.first, .help = "fit only the first N folds (all)"},
        {"--seed", 0, "SEED", .count = &options.seed,
         .help = "of the split; keep it the same to compare models (1)"},
        {"--pairs", 0, "N", .count = &options.pairs,
         .help = "about the most pairs that a fold hides (1000000)"},
        {"--json", .flag = &options.json, .help = "print JSON"},
    };
    const struct command_line line = {
        .about = "Splits the data into folds, fits the model without each in turn, and scores its\n"
                 "predictions of the hidden fold. Each fit is a run, as by 'mmhmc run'.",
        .examples =
            "mmhmc cross-validate configs/synthetic.yaml -o folds\n"
            "mpirun -n 8 mmhmc cross-validate study.yaml -o rank0 --set model.rank=0 --resume\n",
        .arguments = arguments,
        .count = COUNT_OF(arguments)};
    const struct sampling_command command = {line, "FOLDER", "where to write each fold's draws",
                                             cross_validate, &options};
    return sampling_command_run(&command, argc, argv, error);
}
