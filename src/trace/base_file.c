#include "trace/base_file.h"

#include "base/memory.h"
#include "trace/checkpoint.h"
#include "trace/magnetic.h"
#include "trace/observed_data.h"
#include "trace/search_group.h"
#include "trace/series.h"

#include <stdio.h>
#include <string.h>

enum status base_file_check_names(const struct model *model, struct error *error)
{
    for (size_t i = 0; i < model->variable_count; i++) {
        const struct variable *variable = &model->variables[i];
        if (is_reserved_axis(variable->name))
            return BAD_INPUT(error,
                             "the model has a variable named '%s', which is an axis of the output",
                             variable->name);
        for (size_t a = 0; a < variable->axis_count; a++) {
            const char *axis = variable->axes[a].name;
            bool clashes = is_reserved_axis(axis);
            for (size_t j = 0; j < model->variable_count; j++)
                clashes |= strcmp(axis, model->variables[j].name) == 0;
            if (clashes)
                return BAD_INPUT(error,
                                 "the model's variable '%s' has an axis named '%s', and the "
                                 "output has another use for that name",
                                 variable->name, axis);
        }
    }
    return STATUS_OK;
}

/* Adds a variable on the `leading` axes, which are there already, and then its own. */
static void add_variable(struct netcdf *file, hid_t group, const struct variable *variable,
                         enum netcdf_type type, const char *const *leading, size_t draws)
{
    const char *axes[MAX_AXES + 1] = {0};
    size_t count = 0;
    for (; leading[count]; count++)
        axes[count] = leading[count];
    for (size_t a = 0; a < variable->axis_count; a++) {
        const struct axis *axis = &variable->axes[a];
        netcdf_add_axis(file, group, axis->name, axis->length, axis->labels);
        axes[count++] = axis->name;
    }
    netcdf_add_growing_dataset(file, group, variable->name, type, axes, draws);
    if (variable->is_unidentified)
        netcdf_set_integer(group, variable->name, "identified", 0);
}

static hid_t add_draw_group(struct netcdf *file, const struct base_file *base, const char *name,
                            size_t draws)
{
    const hid_t group = netcdf_add_group(file, name);
    netcdf_add_axis(file, group, "chain", base->layout->ladders, NULL);
    netcdf_add_growing_axis(file, group, "draw", draws);
    netcdf_set_text(group, ".", "inference_library", "mmhmc");
    return group;
}

/* The rare variables have a group of their own, so that no reader can pair a draw of one with
 * another draw of the rest. */
static void add_posterior(struct netcdf *file, const struct base_file *base, bool of_rare)
{
    const size_t stride = of_rare ? base->layout->thinning.rare : 1;
    const size_t draws = kept_count(base->expected_draws, stride);
    const hid_t group = add_draw_group(file, base, of_rare ? THINNED_GROUP : "posterior", draws);
    struct text names = {0};
    for (size_t i = 0; i < base->model->variable_count; i++) {
        const struct variable *variable = &base->model->variables[i];
        if (base->layout->variables[i].is_rare != of_rare)
            continue;
        add_variable(file, group, variable, NETCDF_REAL, (const char *[]){"chain", "draw", NULL},
                     draws);
        text_append(&names, "%s%s", names.length ? " " : "", variable->name);
    }
    if (names.failed)
        netcdf_fail(file, "out of memory");
    netcdf_set_text(group, ".", "variables", text_string(&names));
    if (of_rare)
        netcdf_set_integer(group, ".", "stride", stride);
    text_free(&names);
    H5Gclose(group);
}

static void add_sample_stats(struct netcdf *file, const struct base_file *base)
{
    const hid_t group = add_draw_group(file, base, "sample_stats", base->expected_draws);
    for (const struct series *series = cold_series; series->name; series++)
        netcdf_add_growing_dataset(file, group, series->name, series->type,
                                   (const char *[]){"chain", "draw", NULL}, base->expected_draws);
    H5Gclose(group);
}

static void add_tuning(struct netcdf *file, const struct base_file *base, hid_t group)
{
    static const char *const names[] = {"beta", "step_size", "mean_steps"};
    const size_t rungs = base->layout->rungs;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        netcdf_add_dataset(file, group, names[i], NETCDF_REAL,
                           (const char *[]){"chain", "rung", NULL});
        for (size_t slot = 0; slot < base->layout->ladders * rungs; slot++) {
            const struct rung_description rung = ensemble_describe(base->ensemble, slot);
            const double values[] = {rung.beta, rung.step_size, rung.steps};
            const struct slab slab = {{slot / rungs, slot % rungs}, {1, 1}};
            netcdf_write_slab(file, group, names[i], slab, &values[i], 1);
        }
    }
}

static void add_references(struct netcdf *file, const struct base_file *base, hid_t group)
{
    for (size_t ladder = 0; ladder < base->layout->ladders; ladder++) {
        size_t size = 0;
        const double *reference = ensemble_reference(base->ensemble, ladder, &size);
        if (ladder == 0 && size > 0) {
            netcdf_add_bare_axis(file, group, "reference_parameter", size);
            netcdf_add_dataset(file, group, "reference", NETCDF_REAL,
                               (const char *[]){"chain", "reference_parameter", NULL});
        }
        const struct slab slab = {{ladder, 0}, {1, size}};
        netcdf_write_slab(file, group, "reference", slab, reference, size);
    }
}

static void add_tempering(struct netcdf *file, const struct base_file *base)
{
    const hid_t group = add_draw_group(file, base, "tempering", base->expected_draws);
    netcdf_add_axis(file, group, "rung", base->layout->rungs, NULL);
    netcdf_set_text(group, ".", "path", path_name(ensemble_path(base->ensemble)));
    const char *obstacle = ensemble_evidence_obstacle(base->ensemble);
    if (obstacle)
        netcdf_set_text(group, ".", "evidence_obstacle", obstacle);
    add_tuning(file, base, group);
    add_references(file, base, group);
    for (const struct series *series = rung_series; series->name; series++)
        if (series->source < base->layout->statistics)
            netcdf_add_growing_dataset(file, group, series->name, series->type,
                                       (const char *[]){"chain", "draw", "rung", NULL},
                                       base->expected_draws);
    H5Gclose(group);
}

static void add_tempered(struct netcdf *file, const struct base_file *base)
{
    const hid_t group = add_draw_group(file, base, "tempered", base->expected_draws);
    netcdf_add_axis(file, group, "rung", base->layout->rungs, NULL);
    const size_t thinned = kept_count(base->expected_draws, base->layout->thinning.tempered);
    if (base->layout->large_size + base->layout->rare_size > 0)
        netcdf_add_growing_axis(file, group, "thinned_draw", thinned);
    for (size_t i = 0; i < base->model->variable_count; i++) {
        const struct variable *variable = &base->model->variables[i];
        const bool is_thinned = is_large_size(variable_size(variable));
        add_variable(file, group, variable, NETCDF_REAL,
                     (const char *[]){"chain", is_thinned ? "thinned_draw" : "draw", "rung", NULL},
                     is_thinned ? thinned : base->expected_draws);
    }
    H5Gclose(group);
}

static void add_root_attributes(struct netcdf *file, const struct base_file *base)
{
    char checksum[9];
    snprintf(checksum, sizeof checksum, "%08x", (unsigned)model_checksum(base->model));
    netcdf_set_integer(file->id, ".", "format_version", OUTPUT_FORMAT_VERSION);
    netcdf_set_text(file->id, ".", "program", "mmhmc");
    netcdf_set_text(file->id, ".", "model", base->model->type->name);
    netcdf_set_integer(file->id, ".", "multimodal", base->model->is_multimodal);
    netcdf_set_text(file->id, ".", "data_checksum", checksum);
    netcdf_set_integer(file->id, ".", "warmup", ensemble_warmup(base->ensemble));
}

enum status base_file_write(const struct base_file *base, const char *path, struct error *error)
{
    struct netcdf file;
    netcdf_open(&file, path, NETCDF_CREATE);
    add_root_attributes(&file, base);
    add_posterior(&file, base, false);
    if (base->layout->rare_size > 0)
        add_posterior(&file, base, true);
    add_sample_stats(&file, base);
    add_tempering(&file, base);
    add_tempered(&file, base);
    magnetic_write(&file, base);
    search_group_write(&file, ensemble_search(base->ensemble));
    observed_data_write(&file, base->model);
    return netcdf_close(&file, error);
}
