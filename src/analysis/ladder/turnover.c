#include "analysis/ladder/turnover.h"

#include "analysis/chains/batches.h"
#include "base/memory.h"
#include "trace/record_layout.h"

#include <math.h>
#include <stdlib.h>

/* One element's mean over the rungs, less its value at the first scan. */
struct series {
    struct batches batches;
    double origin, squares;
    double spread; /* the most that a rung has differed from rung 0 */
};

static void add_scan(struct series *series, size_t draw, const double *values, size_t stride,
                     size_t rungs)
{
    double mean = 0;
    for (size_t rung = 0; rung < rungs; rung++) {
        mean += values[rung * stride] / (double)rungs;
        series->spread = fmax(series->spread, fabs(values[rung * stride] - values[0]));
    }
    if (draw == 0)
        series->origin = mean;
    batches_add(&series->batches, draw, mean - series->origin);
    series->squares += (mean - series->origin) * (mean - series->origin);
}

static double ess_of(const struct series *series, double magnitude)
{
    if (!(series->spread > ROUNDING * magnitude))
        return INFINITY;
    const double mean = batches_mean(&series->batches), error = batches_error(&series->batches);
    const double variance = series->squares / (double)series->batches.length - mean * mean;
    return sqrt(variance) > ROUNDING * magnitude ? variance / (error * error) : 1;
}

static enum status walk(struct trace_array *array, struct pooled_chain chain, size_t count,
                        struct estimate *items, struct error *error)
{
    struct series *series = memory_allocate(count, sizeof *series);
    if (!series)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        series[i].batches.length = chain.file->draws;
    trace_array_narrow(array, 2, 0, chain.file->rungs);
    enum status status = STATUS_OK;
    for (size_t draw = 0; status == STATUS_OK && draw < chain.file->draws; draw++) {
        const double *row;
        status = trace_array_row(array, chain.index, draw, &row, error);
        for (size_t i = 0; status == STATUS_OK && i < count; i++)
            add_scan(&series[i], draw, row + i, count, chain.file->rungs);
    }
    double magnitude = 0;
    for (size_t i = 0; i < count; i++)
        magnitude = fmax(magnitude, fabs(series[i].origin) + series[i].spread);
    for (size_t i = 0; i < count; i++)
        items[i].turnover += ess_of(&series[i], magnitude);
    free(series);
    return status;
}

static enum status add_ladder(struct estimate *items, struct pooled_chain chain,
                              const struct chosen_variable *variable, struct error *error)
{
    struct trace_array array;
    enum status status = chosen_variable_open(variable, chain.file, 1, &array, error);
    if (status == STATUS_OK)
        status = array.shape[1] == chain.file->draws
                     ? walk(&array, chain, variable->count, items, error)
                     : TRACE_DAMAGED(&array, error);
    trace_array_close(&array);
    return status;
}

enum status turnover_read(struct estimates *estimates, const struct pool *pool, struct error *error)
{
    struct variable_choice choice;
    enum status status =
        variable_choice_create(&choice, pool->first, &(struct variable_request){0}, error);
    struct estimate *items = estimates->items;
    for (size_t v = 0; status == STATUS_OK && v < choice.count; items += choice.items[v++].count)
        for (size_t i = 0; status == STATUS_OK && i < pool->chain_count; i++)
            if (!is_large_size(choice.items[v].count))
                status = add_ladder(items, pool->chains[i], &choice.items[v], error);
    variable_choice_free(&choice);
    return status;
}
