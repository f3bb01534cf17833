#include "trace/magnetic.h"

#include "base/memory.h"
#include "base/vector.h"
#include "sampler/shaping.h"

#include <stdio.h>
#include <stdlib.h>

static size_t upper_size(size_t size)
{
    return size * (size - 1) / 2;
}

static void add_metric(struct netcdf *file, hid_t group, const struct space *space)
{
    char **names = calloc(space->count, sizeof *names);
    if (!names) {
        netcdf_fail(file, "out of memory");
        return;
    }
    for (size_t b = 0; b < space->count; b++)
        names[b] = space->blocks[b].name;
    netcdf_add_axis(file, group, "block", space->count, names);
    free(names);
    netcdf_add_dataset(file, group, "scale", NETCDF_REAL,
                       (const char *[]){"chain", "rung", "block", NULL});
    netcdf_add_dataset(file, group, "block_size", NETCDF_INTEGER, (const char *[]){"block", NULL});
    for (size_t b = 0; b < space->count; b++) {
        const double size = (double)space->blocks[b].manifold.size;
        netcdf_write_slab(file, group, "block_size", (struct slab){{b}, {1}}, &size, 1);
    }
}

static void add_structure(struct netcdf *file, hid_t group, enum field_kind kind, size_t size)
{
    static const char *const names[] = {
        [FIELD_NONE] = "none", [FIELD_PAIRED] = "paired", [FIELD_DENSE] = "dense"};
    netcdf_set_text(group, ".", "structure", names[kind]);
    if (kind == FIELD_PAIRED) {
        const char *const axes[] = {"chain", "rung", "coordinate", NULL};
        netcdf_add_axis(file, group, "coordinate", size, NULL);
        netcdf_add_dataset(file, group, "partner", NETCDF_INTEGER, axes);
        netcdf_add_dataset(file, group, "frequency", NETCDF_REAL, axes);
    } else if (kind == FIELD_DENSE) {
        netcdf_add_bare_axis(file, group, "entry", upper_size(size));
        netcdf_add_dataset(file, group, "upper", NETCDF_REAL,
                           (const char *[]){"chain", "rung", "entry", NULL});
    }
}

/* The field's entries serve as workspace, and are spoilt. */
static void write_field(struct netcdf *file, hid_t group, struct slab slab, struct field *field)
{
    const size_t size = field->size;
    double *entries = field->entries;
    if (field->type->kind == FIELD_PAIRED) {
        netcdf_write_slab(file, group, "frequency", slab, entries, size);
        for (size_t i = 0; i < size; i++)
            entries[i] = field->partner[i];
        netcdf_write_slab(file, group, "partner", slab, entries, size);
    } else if (field->type->kind == FIELD_DENSE) {
        double *next = entries;
        for (size_t i = 0; i < size; i++)
            for (size_t j = i + 1; j < size; j++)
                *next++ = entries[i * size + j];
        netcdf_write_slab(file, group, "upper", slab, entries, upper_size(size));
    }
}

static void write_rung(struct netcdf *file, hid_t group, const struct base_file *base, size_t slot)
{
    const struct space *space = &base->model->space;
    const size_t ladder = slot / base->layout->rungs, rung = slot % base->layout->rungs;
    const struct slab slab = {{ladder, rung}, {1, 1}};
    const struct rung_description description = ensemble_describe(base->ensemble, slot);
    netcdf_write_slab(file, group, "strength", slab, &description.strength, 1);
    netcdf_write_slab(file, group, "scale", slab, description.tuning->blocks, space->count);

    struct field field = {0};
    struct error error;
    if (sampler_settings_field(&base->settings->sampler, space->size, base->settings->seed, ladder,
                               rung, (size_t)description.tuning->candidate, &field,
                               &error) == STATUS_OK) {
        if (slot == 0)
            add_structure(file, group, field.type->kind, space->size);
        write_field(file, group, slab, &field);
    } else {
        netcdf_fail(file, error.message);
    }
    field_free(&field);
}

/* Row scales count as a diagonal shape. */
static struct shape shape_at(const struct base_file *base, const struct shape_place *places,
                             size_t slot, size_t block)
{
    const struct space *space = &base->model->space;
    const struct sampler_settings *settings = &base->settings->sampler;
    const struct tuning *tuning = ensemble_describe(base->ensemble, slot).tuning;
    const struct block *frame = row_scales_block(settings, space);
    struct row_scales *rows = tuning_rows(tuning, settings, space);
    if (frame == &space->blocks[block] && row_scales_in_use(rows, frame))
        return (struct shape){SHAPE_DIAGONAL, &frame->manifold, .factor = rows->numbers};
    const struct shapes shapes = tuning_shapes(tuning, space, places);
    return shapes_find(&shapes, space, block);
}

static enum shape_form largest_form(const struct base_file *base, const struct shape_place *places,
                                    size_t block)
{
    enum shape_form largest = SHAPE_ROUND;
    for (size_t slot = 0; slot < base->layout->ladders * base->layout->rungs; slot++) {
        const enum shape_form form = shape_at(base, places, slot, block).form;
        largest = form > largest ? form : largest;
    }
    return largest;
}

static void write_factor(struct netcdf *file, hid_t group, const struct base_file *base,
                         const struct shape_place *places, size_t block, enum shape_form form)
{
    const struct block *own = &base->model->space.blocks[block];
    const size_t n = own->manifold.rows, length = form == SHAPE_DENSE ? n * n : n;
    char name[sizeof own->name + 16], rows[sizeof name], columns[sizeof name];
    snprintf(name, sizeof name, "%s_factor", own->name);
    snprintf(rows, sizeof rows, "%s_row", own->name);
    snprintf(columns, sizeof columns, "%s_column", own->name);
    netcdf_add_bare_axis(file, group, rows, n);
    if (form == SHAPE_DENSE)
        netcdf_add_bare_axis(file, group, columns, n);
    netcdf_add_dataset(
        file, group, name, NETCDF_REAL,
        (const char *[]){"chain", "rung", rows, form == SHAPE_DENSE ? columns : NULL, NULL});

    double *factor = doubles_allocate(length);
    if (!factor)
        netcdf_fail(file, "out of memory");
    const size_t rungs = base->layout->rungs;
    for (size_t slot = 0; factor && slot < base->layout->ladders * rungs; slot++) {
        const struct shape shape = shape_at(base, places, slot, block);
        shape_write_factor(&shape, form, factor);
        vector_scale(length, ensemble_describe(base->ensemble, slot).tuning->blocks[block], factor);
        netcdf_write_slab(file, group, name, (struct slab){{slot / rungs, slot % rungs}, {1, 1}},
                          factor, length);
    }
    free(factor);
}

/* The group /metric, unless every block is round on every rung. */
static void write_factors(struct netcdf *file, const struct base_file *base)
{
    const struct space *space = &base->model->space;
    struct shape_place *places = memory_allocate(space->count, sizeof *places);
    if (!places) {
        netcdf_fail(file, "out of memory");
        return;
    }
    shaping_lay_out(&base->settings->sampler, space, places);
    hid_t group = H5I_INVALID_HID;
    for (size_t b = 0; b < space->count && !file->failed; b++) {
        const enum shape_form form = largest_form(base, places, b);
        if (form == SHAPE_ROUND)
            continue;
        if (group == H5I_INVALID_HID) {
            group = netcdf_add_group(file, "metric");
            netcdf_add_axis(file, group, "chain", base->layout->ladders, NULL);
            netcdf_add_axis(file, group, "rung", base->layout->rungs, NULL);
        }
        write_factor(file, group, base, places, b, form);
    }
    if (group != H5I_INVALID_HID)
        H5Gclose(group);
    free(places);
}

void magnetic_write(struct netcdf *file, const struct base_file *base)
{
    const struct record_layout *layout = base->layout;
    const hid_t group = netcdf_add_group(file, "magnetic");
    netcdf_add_axis(file, group, "chain", layout->ladders, NULL);
    netcdf_add_axis(file, group, "rung", layout->rungs, NULL);
    netcdf_add_dataset(file, group, "strength", NETCDF_REAL,
                       (const char *[]){"chain", "rung", NULL});
    add_metric(file, group, &base->model->space);
    for (size_t slot = 0; slot < layout->ladders * layout->rungs && !file->failed; slot++)
        write_rung(file, group, base, slot);
    H5Gclose(group);
    write_factors(file, base);
}
