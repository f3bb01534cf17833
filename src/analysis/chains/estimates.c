#include "analysis/chains/estimates.h"

#include "base/memory.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

/* Numbers held in memory: of one element over all chains, and of all elements at once. */
enum {
    LONGEST_SERIES = 1 << 21,
    BLOCK_NUMBERS = 1 << 23,
    BRIEF_SERIES = 1 << 13,
    BRIEF_BLOCK_NUMBERS = 1 << 19,
    BRIEF_DRAWS_OF_A_CHAIN = 1 << 10 /* at least, so that thinning causes no warning of low ESS */
};

/* One variable's draws at one rung, or the potential's if `variable` is NULL. */
struct source {
    const struct pool *pool;
    const struct chosen_variable *variable;
    size_t rung;
    size_t longest_series, block_numbers;
    size_t draws, stride; /* used from each chain */
};

static enum status open_source(const struct source *source, const struct trace_file *file,
                               struct trace_array *array, struct error *error)
{
    if (source->variable)
        return chosen_variable_open(source->variable, file, source->rung, array, error);
    TRY(trace_array_open_draws(array, file, "tempering", "potential", file->rungs, error));
    if (array->axis_count != 3 || source->rung >= file->rungs)
        return TRACE_DAMAGED(array, error);
    trace_array_narrow(array, 2, source->rung, 1);
    return STATUS_OK;
}

static enum status measure_source(struct source *source, struct error *error)
{
    const struct pool *pool = source->pool;
    size_t shortest = SIZE_MAX;
    for (size_t chain = 0; chain < pool->chain_count; chain++) {
        struct trace_array array;
        const enum status status = open_source(source, pool->chains[chain].file, &array, error);
        if (array.shape[1] < shortest)
            shortest = array.shape[1];
        trace_array_close(&array);
        TRY(status);
    }
    source->stride =
        1 + (shortest ? (shortest * pool->chain_count - 1) / source->longest_series : 0);
    source->draws = shortest ? 1 + (shortest - 1) / source->stride : 1;
    return STATUS_OK;
}

/* The most elements from `first` on that form a rectangle: whole rows, or a part of one. */
static size_t rectangle_size(size_t columns, size_t first, size_t most)
{
    const size_t rest_of_row = columns - first % columns;
    if (rest_of_row == columns && most >= columns)
        return most - most % columns;
    return most < rest_of_row ? most : rest_of_row;
}

static void narrow_to_rectangle(struct trace_array *array, const struct chosen_variable *variable,
                                size_t first, size_t count)
{
    const size_t columns = variable->columns, axis = array->axis_count - variable->axis_count;
    if (variable->axis_count > 0)
        trace_array_narrow(array, axis, first / columns, (count + columns - 1) / columns);
    if (count < columns)
        trace_array_narrow(array, axis + 1, first % columns, count);
}

/* Fills one chain's part of each element's series. */
static enum status read_chain(const struct source *source, size_t chain, size_t first, size_t count,
                              double *block, struct error *error)
{
    const struct pooled_chain at = source->pool->chains[chain];
    const size_t length = source->pool->chain_count * source->draws;
    struct trace_array array;
    enum status status = open_source(source, at.file, &array, error);
    if (status == STATUS_OK && source->variable)
        narrow_to_rectangle(&array, source->variable, first, count);
    for (size_t draw = 0; status == STATUS_OK && draw < source->draws; draw++) {
        const double *row;
        status = trace_array_row(&array, at.index, draw * source->stride, &row, error);
        for (size_t i = 0; status == STATUS_OK && i < count; i++)
            block[i * length + chain * source->draws + draw] = row[i];
    }
    trace_array_close(&array);
    return status;
}

static void mark_constants(struct estimate *items, size_t count)
{
    double magnitude = 0;
    for (size_t i = 0; i < count; i++)
        magnitude = fmax(magnitude, fmax(fabs(items[i].of.least), fabs(items[i].of.greatest)));
    for (size_t i = 0; i < count; i++) {
        struct diagnostics *d = &items[i].of;
        items[i].is_constant = d->sd >= 0 && d->greatest - d->least <= ROUNDING * magnitude;
        if (items[i].is_constant)
            d->mcse_mean = d->mcse_sd = d->ess_bulk = d->ess_tail = d->r_hat = NAN;
    }
}

static enum status estimate_elements(struct source *source, size_t first, size_t count,
                                     struct estimate *items, struct error *error)
{
    TRY(measure_source(source, error));
    const size_t chains = source->pool->chain_count, length = chains * source->draws;
    const size_t columns = source->variable ? source->variable->columns : 1;
    const size_t held = (size_t)fmin(count, fmax(1, (double)source->block_numbers / length));
    double *block = doubles_allocate(held * length);
    struct diagnoser diagnoser;
    enum status status = diagnoser_create(&diagnoser, chains, source->draws, error);
    if (!block)
        status = OUT_OF_MEMORY(error);
    for (size_t done = 0, size = 0; status == STATUS_OK && done < count; done += size) {
        size = rectangle_size(columns, first + done, held < count - done ? held : count - done);
        for (size_t chain = 0; status == STATUS_OK && chain < chains; chain++)
            status = read_chain(source, chain, first + done, size, block, error);
        for (size_t i = 0; status == STATUS_OK && i < size; i++)
            items[done + i].of = diagnoser_apply(&diagnoser, block + i * length);
    }
    diagnoser_free(&diagnoser);
    free(block);
    mark_constants(items, count);
    return status;
}

static enum status estimate_variable(struct estimates *estimates, struct source *source,
                                     struct error *error)
{
    const struct chosen_variable *variable = source->variable;
    struct estimate *items = estimates->items + estimates->count;
    estimates->count += variable->count;
    for (size_t i = 0; i < variable->count; i++) {
        items[i].is_identified = variable->is_identified;
        chosen_variable_name(variable, variable->first + i, &items[i].name);
        if (items[i].name.failed)
            return OUT_OF_MEMORY(error);
    }
    return estimate_elements(source, variable->first, variable->count, items, error);
}

static enum status estimate_choice(struct estimates *estimates, const struct pool *pool,
                                   const struct variable_choice *choice,
                                   const struct variable_request *request, struct error *error)
{
    estimates->items = memory_allocate(choice->element_count, sizeof(struct estimate));
    if (!estimates->items)
        return OUT_OF_MEMORY(error);
    struct source source = {pool, NULL, request->rung, LONGEST_SERIES, BLOCK_NUMBERS, 0, 0};
    if (request->is_brief) {
        source.longest_series =
            (size_t)fmax(BRIEF_SERIES, 2.0 * BRIEF_DRAWS_OF_A_CHAIN * pool->chain_count);
        source.block_numbers = BRIEF_BLOCK_NUMBERS;
    }
    for (size_t i = 0; i < choice->count; i++) {
        source.variable = &choice->items[i];
        TRY(estimate_variable(estimates, &source, error));
    }
    source.variable = NULL;
    text_append(&estimates->potential.name, "potential");
    estimates->potential.is_identified = true;
    TRY(estimate_elements(&source, 0, 1, &estimates->potential, error));
    estimates->stride = source.stride;
    text_append_printable(&estimates->passed_over, text_string(&choice->passed_over));
    return STATUS_OK;
}

enum status estimates_create(struct estimates *estimates, const struct pool *pool,
                             const struct variable_request *request, struct error *error)
{
    *estimates = (struct estimates){0};
    struct variable_choice choice;
    enum status status = variable_choice_create(&choice, pool->first, request, error);
    if (status == STATUS_OK)
        status = estimate_choice(estimates, pool, &choice, request, error);
    variable_choice_free(&choice);
    return status;
}

void estimates_free(struct estimates *estimates)
{
    for (size_t i = 0; i < estimates->count; i++)
        text_free(&estimates->items[i].name);
    free(estimates->items);
    text_free(&estimates->potential.name);
    text_free(&estimates->passed_over);
    *estimates = (struct estimates){0};
}
