#include "trace/record_layout.h"

#include <stdlib.h>
#include <string.h>

enum status record_layout_create(struct record_layout *layout, const struct model *model,
                                 size_t ladders, size_t rungs, struct thinning thinning,
                                 struct error *error)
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
        layout->variables[layout->variable_count++] = (struct stored_variable){
            name, variable_size(variable), thinning.rare > 1 && may_be_rare(variable)};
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

/* In the order of a record. */
enum kind {
    KIND_SMALL,
    KIND_LARGE,
    KIND_RARE,
};

static enum kind kind_of(const struct record_layout *layout, size_t variable)
{
    if (layout->variables[variable].is_rare)
        return KIND_RARE;
    return is_large_size(layout->variables[variable].size) ? KIND_LARGE : KIND_SMALL;
}

void record_layout_measure(struct record_layout *layout)
{
    size_t *const totals[] = {&layout->small_size, &layout->large_size, &layout->rare_size};
    layout->small_size = layout->large_size = layout->rare_size = 0;
    for (size_t i = 0; i < layout->variable_count; i++)
        *totals[kind_of(layout, i)] += layout->variables[i].size;
}

size_t record_layout_length(const struct record_layout *layout, size_t draw, size_t rung)
{
    const bool is_thinned = draw % layout->thinning.tempered == 0;
    const bool has_rare = rung == 0 ? draw % layout->thinning.rare == 0 : is_thinned;
    return layout->statistics + layout->small_size +
           (rung == 0 || is_thinned ? layout->large_size : 0) + (has_rare ? layout->rare_size : 0);
}

static size_t kept_among(size_t first, size_t count, size_t stride)
{
    return kept_count(first + count, stride) - kept_count(first, stride);
}

size_t record_layout_span(const struct record_layout *layout, size_t first, size_t count,
                          size_t slot)
{
    const size_t cold = (slot + layout->rungs - 1) / layout->rungs;
    const size_t hot_and_full = kept_among(first, count, layout->thinning.tempered) * (slot - cold);
    return count * slot * (layout->statistics + layout->small_size) +
           (count * cold + hot_and_full) * layout->large_size +
           (kept_among(first, count, layout->thinning.rare) * cold + hot_and_full) *
               layout->rare_size;
}

size_t record_layout_batch(const struct record_layout *layout, size_t ladders, size_t bytes)
{
    const size_t period = layout->thinning.tempered;
    const size_t cycle = record_layout_span(layout, 0, period, ladders * layout->rungs);
    return 1 + bytes / sizeof(double) * period / cycle;
}

size_t record_layout_variable_offset(const struct record_layout *layout, size_t variable)
{
    const enum kind kind = kind_of(layout, variable);
    size_t offset = layout->statistics;
    for (size_t i = 0; i < layout->variable_count; i++)
        if (kind_of(layout, i) < kind || (kind_of(layout, i) == kind && i < variable))
            offset += layout->variables[i].size;
    return offset;
}

double *record_layout_pack(const struct record_layout *layout, size_t draw, size_t slot,
                           const double *values, double *record)
{
    const size_t length = record_layout_length(layout, draw, slot % layout->rungs);
    size_t next[] = {layout->statistics, layout->statistics + layout->small_size,
                     layout->statistics + layout->small_size + layout->large_size};
    for (size_t i = 0; i < layout->variable_count; i++) {
        const size_t size = layout->variables[i].size;
        size_t *offset = &next[kind_of(layout, i)];
        if (*offset < length)
            memcpy(record + *offset, values, size * sizeof *values);
        *offset += size;
        values += size;
    }
    return record + length;
}
