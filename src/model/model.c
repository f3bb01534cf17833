#include "model/model.h"

#include "base/memory.h"
#include "input/network/tie_rows.h"

#include <string.h>
#include <zlib.h>

enum status model_create_as(struct model *model, const struct model_type *type,
                            struct config *config, struct error *error)
{
    *model = (struct model){.type = type};
    TRY(simd_choose(&model->simd, error));
    TRY(type->create(model, config, error));
    return model->description.failed || model->warnings.failed ? OUT_OF_MEMORY(error) : STATUS_OK;
}

void model_free(struct model *model)
{
    /* The space goes first: a manifold may borrow from the model's data. */
    space_free(&model->space);
    if (model->type && model->type->destroy)
        model->type->destroy(model);
    text_free(&model->description);
    text_free(&model->warnings);
    *model = (struct model){0};
}

bool is_reserved_axis(const char *name)
{
    static const char *const axes[] = {"chain", "draw", "rung", "thinned_draw"};
    for (size_t i = 0; i < COUNT_OF(axes); i++)
        if (strcmp(name, axes[i]) == 0)
            return true;
    return false;
}

size_t variable_size(const struct variable *variable)
{
    size_t size = 1;
    for (size_t a = 0; a < variable->axis_count; a++)
        size *= variable->axes[a].length;
    return size;
}

size_t model_value_count(const struct model *model)
{
    size_t count = 0;
    for (size_t v = 0; v < model->variable_count; v++)
        count += variable_size(&model->variables[v]);
    return count;
}

void model_write_variables(const struct model *model, const double *q, double *values)
{
    if (model->type->write_variables)
        model->type->write_variables(model, q, values);
    else
        memcpy(values, q, model->space.size * sizeof *q);
}

static uLong checksum_axis(uLong crc, const struct axis *axis)
{
    const uint64_t length = axis->length;
    crc = crc32_z(crc, (const Bytef *)&length, sizeof length);
    for (size_t i = 0; axis->labels && i < axis->length; i++)
        crc = crc32_z(crc, (const Bytef *)axis->labels[i], strlen(axis->labels[i]) + 1);
    return crc;
}

static uint64_t add_to_crc(uint64_t crc, const void *bytes, size_t count)
{
    return crc32_z(crc, bytes, count);
}

uint32_t model_checksum(const struct model *model)
{
    uLong crc = 0;
    for (size_t o = 0; o < model->observed_count; o++) {
        const struct observed *observed = &model->observed[o];
        if (observed->is_given)
            continue;
        const size_t size = variable_size(&observed->variable);
        for (size_t a = 0; a < observed->variable.axis_count; a++)
            crc = checksum_axis(crc, &observed->variable.axes[a]);
        if (observed->reals)
            crc = crc32_z(crc, (const Bytef *)observed->reals, size * sizeof(double));
        else if (observed->codes)
            crc = crc32_z(crc, (const Bytef *)observed->codes, size);
        else if (observed->ties)
            crc = tie_rows_checksum(observed->ties, crc, add_to_crc);
    }
    return (uint32_t)crc;
}
