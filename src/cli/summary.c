#include "base/memory.h"
#include "cli/commands.h"
#include "cli/outputs.h"
#include "cli/summary_output.h"

#include <stdlib.h>

struct options {
    struct argument_list paths, variables;
    size_t rung, ladder;
    bool json;
};

static enum status show_one(struct summary *summary, const struct options *options,
                            struct error *error)
{
    if (options->ladder >= summary->pool->chain_count)
        return BAD_INPUT(error, "no ladder %zu; the last one is %zu", options->ladder,
                         summary->pool->chain_count - 1);
    const struct model_analysis *analysis = summary->pool->analysis;
    if (analysis->check_fit)
        TRY(analysis->check_fit(&summary->fit, summary->pool, error));
    if (options->json)
        return summary_print_json(summary, error);
    summary_print(summary, options->ladder);
    return STATUS_OK;
}

static enum status show_comparison(const struct summary *summaries, size_t count,
                                   const struct options *options, struct error *error)
{
    struct comparison comparison;
    enum status status = comparison_create(&comparison, summaries, count, error);
    if (status == STATUS_OK && options->json)
        status = comparison_print_json(&comparison, error);
    else if (status == STATUS_OK)
        comparison_print(&comparison);
    comparison_free(&comparison);
    return status;
}

static enum status summarise(const struct pools *pools, const struct options *options,
                             struct error *error)
{
    const struct variable_request request = {.names = options->variables.items,
                                             .count = options->variables.count,
                                             .rung = options->rung};
    if (pools->count > 1 && (request.count || request.rung || options->ladder))
        return BAD_INPUT(error,
                         "%s and %s are of different models; --var, --rung and --ladder need "
                         "files of one",
                         pools->items[0].first->name, pools->items[1].first->name);
    struct summary *summaries = memory_allocate(pools->count, sizeof *summaries);
    if (!summaries)
        return OUT_OF_MEMORY(error);
    enum status status = STATUS_OK;
    for (size_t i = 0; status == STATUS_OK && i < pools->count; i++)
        status = summary_create(&summaries[i], &pools->items[i], &request, error);
    if (status == STATUS_OK)
        status = pools->count == 1 ? show_one(summaries, options, error)
                                   : show_comparison(summaries, pools->count, options, error);
    for (size_t i = 0; i < pools->count; i++)
        summary_free(&summaries[i]);
    free(summaries);
    return status;
}

enum status command_summary(int argc, char **argv, struct error *error)
{
    struct options options = {0};
    const struct argument arguments[] = {
        {"OUT.h5", .list = &options.paths, .required = true,
         .help = "the output of a run, finished or not"},
        {"--json", .flag = &options.json, .help = "print JSON, with every ladder"},
        {"--var", 0, "NAME", .list = &options.variables,
         .help = "show this variable or element in place of the identified ones"},
        {"--rung", 0, "N", .count = &options.rung,
         .help = "show the variables at this rung (default 0, the posterior)"},
        {"--ladder", 0, "N", .count = &options.ladder,
         .help = "show this ladder's table of rungs (default 0)"},
    };
    struct command_line line = {
        .about = "Prints a run's estimates and diagnostics, and says whether to trust them.\n"
                 "Files of one model count as more chains. Files of different models are\n"
                 "compared by their log evidence.",
        .examples = "mmhmc summary out.h5\n"
                    "mmhmc summary out.h5 --var 'eigenvalues[0]' --rung 5\n"
                    "mmhmc summary seed1.h5 seed2.h5 --json\n"
                    "mmhmc summary rank2.h5 rank3.h5\n",
        .arguments = arguments,
        .count = COUNT_OF(arguments)};
    TRY(arguments_parse(&line, argc, argv, error));
    if (line.helped)
        return STATUS_OK;
    struct outputs outputs;
    enum status status = outputs_open(&outputs, &options.paths, error);
    if (status == STATUS_OK)
        status = summarise(&outputs.pools, &options, error);
    outputs_close(&outputs);
    return status;
}
