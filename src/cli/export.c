#include "analysis/summary.h"
#include "base/memory.h"
#include "cli/commands.h"
#include "cli/export_draws.h"
#include "cli/outputs.h"
#include "models/registry.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define DEFAULT_TOP 100
#define NOT_GIVEN SIZE_MAX

static const struct export_table draws = {
    "draws", "a row for each draw, and a column for each element", export_draws, false};

/* A table, and the model that offers it; NULL if all do. */
struct offer {
    const struct export_table *table;
    const char *model;
};

/* Its table is NULL past the last. */
static struct offer offer_at(size_t index)
{
    if (index-- == 0)
        return (struct offer){&draws, NULL};
    for (size_t i = 0; model_type_at(i); i++) {
        const char *model = model_type_at(i)->name;
        const struct model_analysis *analysis = model_analysis_of(model);
        if (index < analysis->table_count)
            return (struct offer){&analysis->tables[index], model};
        index -= analysis->table_count;
    }
    return (struct offer){0};
}

/* Of several tables of one name, that of `model` if it has one. */
static struct offer find_offer(const char *name, const char *model)
{
    struct offer found = {0}, offer;
    for (size_t i = 0; (offer = offer_at(i)).table; i++)
        if (strcmp(offer.table->name, name) == 0 &&
            (!found.table || (offer.model && strcmp(offer.model, model) == 0)))
            found = offer;
    return found;
}

/* What the help and the messages say of the tables. */
struct catalogue {
    struct text about, names, names_with_top;
};

static void write_catalogue(struct catalogue *to)
{
    struct offer offer;
    text_append(&to->about, "Prints a table as CSV. All but the first are for");
    for (size_t i = 1; (offer = offer_at(i)).table; i++)
        if (offer.model != offer_at(i - 1).model)
            text_append(&to->about, "%s the %s", i > 1 ? " or" : "", offer.model);
    text_append(&to->about, ".\n");
    for (size_t i = 0; (offer = offer_at(i)).table; i++) {
        const char *name = offer.table->name, *joint = offer_at(i + 1).table ? ", " : " or ";
        text_append(&to->about, "\n  %-13s%s", name, offer.table->about);
        text_append(&to->names, "%s%s", i ? joint : "", name);
        if (offer.table->takes_top)
            text_append(&to->names_with_top, "%s%s", to->names_with_top.length ? " and " : "",
                        name);
    }
}

static enum status check_options(const struct catalogue *catalogue, const char *name,
                                 struct export_options *options, struct error *error)
{
    const struct export_table *table = find_offer(name, "").table;
    if (!table)
        return BAD_INPUT(error, "no table '%s'; expected %s", name, text_string(&catalogue->names));
    if (table != &draws && (options->variables.count || options->variables.rung))
        return BAD_INPUT(error, "--var and --rung apply only to draws");
    if (!table->takes_top && options->top != NOT_GIVEN)
        return BAD_INPUT(error, "--top applies only to %s",
                         text_string(&catalogue->names_with_top));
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

static enum status export_table(const char *name, const struct pools *pools,
                                const struct export_options *options, struct error *error)
{
    if (pools->count > 1)
        return BAD_INPUT(error, "%s and %s are of different models, so they make no one table",
                         pools->items[0].first->name, pools->items[1].first->name);
    const struct trace_file *file = pools->items->first;
    const struct offer offer = find_offer(name, file->model);
    if (!offer.table || (offer.model && strcmp(offer.model, file->model) != 0))
        return BAD_INPUT(error, "%s: this table is the %s's, and the model is %s", file->name,
                         offer.model, file->model);
    TRY(offer.table->print(pools->items, options, error));
    return warn_of_faults(pools->items, error);
}

static enum status parse_and_export(const struct catalogue *catalogue, int argc, char **argv,
                                    struct error *error)
{
    const char *name = NULL;
    struct argument_list paths = {0}, variables = {0};
    struct export_options options = {.thin = 1, .top = NOT_GIVEN};
    const struct argument arguments[] = {
        {"TABLE", .text = &name, .required = true, .help = text_string(&catalogue->names)},
        {"OUT.h5", .list = &paths, .required = true, .help = "outputs of one model"},
        {"--var", 0, "NAME", .list = &variables,
         .help = "draws of this variable or element in place of the identified ones"},
        {"--rung", 0, "N", .count = &options.variables.rung,
         .help = "draws at this rung (default 0, the posterior)"},
        {"--top", 0, "N", .count = &options.top, .help = "how many predictions (default 100)"},
        {"--thin", 0, "N", .count = &options.thin, .help = "use every Nth draw (default 1)"},
    };
    struct command_line line = {.about = text_string(&catalogue->about),
                                .examples = "mmhmc export draws out.h5 > draws.csv\n"
                                            "mmhmc export predictions out.h5 --top 20\n",
                                .arguments = arguments,
                                .count = COUNT_OF(arguments)};
    TRY(arguments_parse(&line, argc, argv, error));
    if (line.helped)
        return STATUS_OK;
    options.variables.names = variables.items;
    options.variables.count = variables.count;
    TRY(check_options(catalogue, name, &options, error));
    struct outputs outputs;
    enum status status = outputs_open(&outputs, &paths, error);
    if (status == STATUS_OK)
        status = export_table(name, &outputs.pools, &options, error);
    outputs_close(&outputs);
    return status;
}

enum status command_export(int argc, char **argv, struct error *error)
{
    struct catalogue catalogue = {0};
    write_catalogue(&catalogue);
    const enum status status = parse_and_export(&catalogue, argc, argv, error);
    text_free(&catalogue.about);
    text_free(&catalogue.names);
    text_free(&catalogue.names_with_top);
    return status;
}
