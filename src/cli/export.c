#include "analysis/summary.h"
#include "base/memory.h"
#include "cli/commands.h"
#include "cli/export_tables.h"
#include "cli/outputs.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define DEFAULT_TOP 100
#define NOT_GIVEN SIZE_MAX

static const struct export_table {
    const char *name;
    enum status (*print)(const struct pool *, const struct export_options *, struct error *);
} tables[] = {
    {"draws", export_draws},
    {"pairs", export_pairs},
    {"predictions", export_predictions},
    {"positions", export_positions},
};

static enum status choose_table(const struct export_table **table, const char *name,
                                struct export_options *options, struct error *error)
{
    *table = NULL;
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        if (strcmp(name, tables[i].name) == 0)
            *table = &tables[i];
    if (!*table)
        return BAD_INPUT(error, "no table '%s'; expected draws, pairs, predictions or positions",
                         name);
    if ((*table)->print != export_draws && (options->variables.count || options->variables.rung))
        return BAD_INPUT(error, "--var and --rung apply only to draws");
    if ((*table)->print != export_predictions && options->top != NOT_GIVEN)
        return BAD_INPUT(error, "--top applies only to predictions");
    if (options->thin == 0)
        return BAD_INPUT(error, "--thin must be 1 or more");
    if (options->top == NOT_GIVEN)
        options->top = DEFAULT_TOP;
    return STATUS_OK;
}

/* A table from a wrong mode looks like any other. */
static enum status warn_of_faults(const struct pool *pool, struct error *error)
{
    struct summary summary;
    const enum status status =
        summary_create(&summary, pool, &(struct variable_request){.is_brief = true}, error);
    if (status == STATUS_OK && !summary_converged(&summary))
        fputs("warning: the run has not been shown to converge; 'mmhmc summary' says why\n",
              stderr);
    summary_free(&summary);
    return status;
}

static enum status export_table(const struct export_table *table, const struct pools *pools,
                                const struct export_options *options, struct error *error)
{
    if (pools->count > 1)
        return BAD_INPUT(error, "%s and %s are of different models, so they make no one table",
                         pools->items[0].first->name, pools->items[1].first->name);
    TRY(table->print(pools->items, options, error));
    return warn_of_faults(pools->items, error);
}

enum status command_export(int argc, char **argv, struct error *error)
{
    const char *name = NULL;
    struct argument_list paths = {0}, variables = {0};
    struct export_options options = {.thin = 1, .top = NOT_GIVEN};
    const struct argument arguments[] = {
        {"TABLE", .text = &name, .required = true,
         .help = "draws, pairs, predictions or positions"},
        {"OUT.h5", .list = &paths, .required = true, .help = "outputs of one model"},
        {"--var", 0, "NAME", .list = &variables,
         .help = "draws of this variable or element in place of the identified ones"},
        {"--rung", 0, "N", .count = &options.variables.rung,
         .help = "draws at this rung (default 0, the posterior)"},
        {"--top", 0, "N", .count = &options.top, .help = "how many predictions (default 100)"},
        {"--thin", 0, "N", .count = &options.thin, .help = "use every Nth draw (default 1)"},
    };
    struct command_line line = {
        .about = "Prints a table as CSV. All but the first are for the eigenmodel.\n\n"
                 "  draws        a row for each draw, and a column for each element\n"
                 "  pairs        the posterior probability of an edge, for every pair of nodes\n"
                 "  predictions  the likeliest pairs that are unobserved or have no edge\n"
                 "  positions    the nodes' latent positions, aligned across draws",
        .examples = "mmhmc export draws out.h5 > draws.csv\n"
                    "mmhmc export predictions out.h5 --top 20\n",
        .arguments = arguments,
        .count = COUNT_OF(arguments)};
    TRY(arguments_parse(&line, argc, argv, error));
    if (line.helped)
        return STATUS_OK;
    options.variables.names = variables.items;
    options.variables.count = variables.count;
    const struct export_table *table;
    TRY(choose_table(&table, name, &options, error));
    struct outputs outputs;
    enum status status = outputs_open(&outputs, &paths, error);
    if (status == STATUS_OK)
        status = export_table(table, &outputs.pools, &options, error);
    outputs_close(&outputs);
    return status;
}
