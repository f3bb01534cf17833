#include "sampler/watch.h"

#include "base/memory.h"
#include "base/vector.h"

#include <math.h>
#include <stdlib.h>

/* A smaller change, as a share of the value, is rounding. */
#define LEAST_CHANGE 1e-11
/* A value is watched if more than this share of steps change it. */
#define LEAST_CHANGING 0.75

enum {
    VECTORS = 5
};

enum status watch_create(struct watch *watch, const struct model *model, struct error *error)
{
    const size_t size = model_value_count(model) + model->space.size;
    double *memory = doubles_allocate(VECTORS * size);
    *watch = (struct watch){.model = model, .size = size, .start = memory};
    if (!memory)
        return OUT_OF_MEMORY(error);
    watch->end = memory + size;
    watch->squares = memory + 2 * size;
    watch->changes = memory + 3 * size;
    watch->weights = memory + 4 * size;
    return STATUS_OK;
}

void watch_free(struct watch *watch)
{
    free(watch->start);
    *watch = (struct watch){0};
}

static void read_values(const struct watch *watch, const double *q, double *values)
{
    const size_t size = watch->model->space.size;
    if (watch->size > size)
        model_write_variables(watch->model, q, values);
    vector_copy(size, q, values + watch->size - size);
}

void watch_start(struct watch *watch, const double *q)
{
    read_values(watch, q, watch->start);
}

void watch_calibrate(struct watch *watch, const double *q)
{
    read_values(watch, q, watch->end);
    for (size_t i = 0; i < watch->size; i++) {
        const double change = watch->end[i] - watch->start[i];
        watch->squares[i] += change * change;
        watch->changes[i] += fabs(change) > LEAST_CHANGE * fabs(watch->start[i]);
    }
    watch->steps++;
}

/* Returns how many of the group's values are watched. */
static size_t weigh_group(struct watch *watch, size_t first, size_t size)
{
    size_t count = 0;
    for (size_t i = first; i < first + size; i++)
        if (watch->changes[i] > LEAST_CHANGING * watch->steps && isnormal(watch->squares[i])) {
            watch->weights[i] = 1 / watch->squares[i];
            count++;
        }
    if (count)
        vector_scale(size, 1 / (double)count, watch->weights + first);
    return count;
}

void watch_weigh(struct watch *watch)
{
    const struct model *model = watch->model;
    size_t at = 0, count = 0;
    for (size_t v = 0; v < model->variable_count; v++) {
        const size_t size = variable_size(&model->variables[v]);
        if (!model->variables[v].is_unidentified)
            count += weigh_group(watch, at, size);
        at += size;
    }
    for (size_t b = 0; b < model->space.count && count == 0; b++)
        weigh_group(watch, at + model->space.blocks[b].offset,
                    model->space.blocks[b].manifold.size);
}

double watch_squared_jump(struct watch *watch, const double *q)
{
    read_values(watch, q, watch->end);
    double sum = 0;
    for (size_t i = 0; i < watch->size; i++) {
        const double change = watch->end[i] - watch->start[i];
        if (watch->weights[i] > 0 && isfinite(change))
            sum += watch->weights[i] * change * change;
    }
    return sum;
}
