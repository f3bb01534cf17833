#include "trace/magnetic.h"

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
}
