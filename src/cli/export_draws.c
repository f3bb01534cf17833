#include "cli/export_draws.h"

#include "base/memory.h"
#include "console/csv.h"

#include <stdio.h>
#include <stdlib.h>

/* One chain's chosen variables. If some are thinned, the rows are the draws that those kept. */
struct columns {
    const struct variable_choice *choice;
    struct pooled_chain chain;
    struct trace_array *arrays;
    struct trace_labels kept;
};

static enum status open_columns(struct columns *columns, size_t rung, struct error *error)
{
    const struct trace_file *file = columns->chain.file;
    columns->arrays = memory_allocate(columns->choice->count, sizeof(struct trace_array));
    if (!columns->arrays)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < columns->choice->count; i++) {
        struct trace_array *array = &columns->arrays[i];
        TRY(chosen_variable_open(&columns->choice->items[i], file, rung, array, error));
        if (array->shape[1] != file->draws && !columns->kept.items)
            TRY(trace_labels_read(&columns->kept, array, 1, error));
    }
    return STATUS_OK;
}

static void close_columns(struct columns *columns)
{
    for (size_t i = 0; columns->arrays && i < columns->choice->count; i++)
        trace_array_close(&columns->arrays[i]);
    free(columns->arrays);
    trace_labels_free(&columns->kept);
}

static void print_header(const struct variable_choice *choice)
{
    printf("chain,draw");
    for (size_t i = 0; i < choice->count; i++)
        for (size_t element = 0; element < choice->items[i].count; element++) {
            struct text name = {0};
            chosen_variable_name(&choice->items[i], choice->items[i].first + element, &name);
            putchar(',');
            csv_print_text(text_string(&name));
            text_free(&name);
        }
    putchar('\n');
}

static enum status print_row(struct columns *columns, size_t chain, size_t row, struct error *error)
{
    const size_t draw = columns->kept.items ? strtoull(columns->kept.items[row], NULL, 10) : row;
    printf("%zu,%zu", chain, draw);
    for (size_t i = 0; i < columns->choice->count; i++) {
        const struct chosen_variable *variable = &columns->choice->items[i];
        struct trace_array *array = &columns->arrays[i];
        const double *values;
        TRY(trace_array_row(array, columns->chain.index,
                            array->shape[1] == array->file->draws ? draw : row, &values, error));
        for (size_t element = 0; element < variable->count; element++)
            printf(",%.17g", values[variable->first + element]);
    }
    putchar('\n');
    return STATUS_OK;
}

static enum status print_chain(const struct pool *pool, size_t chain,
                               const struct variable_choice *choice,
                               const struct export_options *options, struct error *error)
{
    struct columns columns = {.choice = choice, .chain = pool->chains[chain]};
    enum status status = open_columns(&columns, options->variables.rung, error);
    if (status == STATUS_OK && chain == 0)
        print_header(choice);
    const size_t rows = columns.kept.items ? columns.kept.count : columns.chain.file->draws;
    for (size_t row = 0; status == STATUS_OK && row < rows && !ferror(stdout); row += options->thin)
        status = print_row(&columns, chain, row, error);
    close_columns(&columns);
    return status;
}

enum status export_draws(const struct pool *pool, const struct export_options *options,
                         struct error *error)
{
    struct variable_choice choice;
    enum status status = variable_choice_create(&choice, pool->first, &options->variables, error);
    for (size_t chain = 0; status == STATUS_OK && chain < pool->chain_count; chain++)
        status = print_chain(pool, chain, &choice, options, error);
    variable_choice_free(&choice);
    return status;
}
