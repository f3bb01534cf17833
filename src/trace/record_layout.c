#include "trace/record_layout.h"

#include <stdlib.h>
#include <string.h>

enum status record_layout_create(struct record_layout *layout, const struct model *model,
                                 size_t ladders, size_t rungs, size_t thinning, struct error *error)
{
    *layout = (struct record_layout){
        .ladders = ladders, .rungs = rungs, .thinning = thinning, .statistics = STATISTIC_COUNT};
    layout->variables = calloc(model->variable_count + 1, sizeof *layout->variables);
    if (!layout->variables)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < model->variable_count; i++) {
        const struct variable *variable = &model->variables[i];
        char *name = strdup(variable->name);
        if (!name)
            return OUT_OF_MEMORY(error);
        layout->variables[layout->variable_count++] =
            (struct stored_variable){name, variable_size(variable)};
    }
    record_layout_measure(layout);
    return STATUS_OK;
}

void record_layout_free(struct record_layout *layout)
{
    for (size_t i = 0; i < layout->variable_count; i++)
        free(layout->variables[i].name);
    free(layout->variables);
    *layout = (struct record_layout){0};
}

static bool is_large(const struct record_layout *layout, size_t variable)
{
    return is_large_size(layout->variables[variable].size);
}

void record_layout_measure(struct record_layout *layout)
{
    layout->small_size = layout->large_size = 0;
    for (size_t i = 0; i < layout->variable_count; i++)
        *(is_large(layout, i) ? &layout->large_size : &layout->small_size) +=
            layout->variables[i].size;
}

size_t record_layout_thinned_count(const struct record_layout *layout, size_t draws)
{
    return (draws + layout->thinning - 1) / layout->thinning;
}

size_t record_layout_span(const struct record_layout *layout, size_t first, size_t count,
                          size_t slot)
{
    const size_t cold = (slot + layout->rungs - 1) / layout->rungs;
    const size_t thinned = record_layout_thinned_count(layout, first + count) -
                           record_layout_thinned_count(layout, first);
    return count * slot * (layout->statistics + layout->small_size) +
           (count * cold + thinned * (slot - cold)) * layout->large_size;
}

size_t record_layout_batch(const struct record_layout *layout, size_t ladders, size_t bytes)
{
    const size_t cycle = record_layout_span(layout, 0, layout->thinning, ladders * layout->rungs);
    return 1 + bytes / sizeof(double) * layout->thinning / cycle;
}

size_t record_layout_variable_offset(const struct record_layout *layout, size_t variable)
{
    size_t offset = layout->statistics + (is_large(layout, variable) ? layout->small_size : 0);
    for (size_t i = 0; i < variable; i++)
        if (is_large(layout, i) == is_large(layout, variable))
            offset += layout->variables[i].size;
    return offset;
}

double *record_layout_pack(const struct record_layout *layout, size_t draw, size_t slot,
                           const double *values, double *record)
{
    const bool keeps_large = slot % layout->rungs == 0 || draw % layout->thinning == 0;
    double *small = record + layout->statistics, *large = small + layout->small_size;
    for (size_t i = 0; i < layout->variable_count; i++) {
        const size_t size = layout->variables[i].size;
        if (!is_large(layout, i))
            small = mempcpy(small, values, size * sizeof *values);
        else if (keeps_large)
            large = mempcpy(large, values, size * sizeof *values);
        values += size;
    }
    return large;
}
