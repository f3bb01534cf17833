#include "trace/search_group.h"

#include "base/memory.h"
#include "tempering/seeding.h"
#include "trace/record_layout.h"

#include <stdio.h>

struct field_of_row {
    const char *name;
    enum netcdf_type type;
    size_t offset;
};

static void write_field(struct netcdf *file, hid_t group, const char *axis,
                        struct field_of_row field, struct rows rows)
{
    double values[MOST_STARTS];
    for (size_t i = 0; i < rows.count; i++)
        values[i] = rows.values[i * rows.width + field.offset / sizeof(double)];
    netcdf_add_dataset(file, group, field.name, field.type, (const char *[]){axis, NULL});
    netcdf_write(group, field.name, H5T_NATIVE_DOUBLE, values);
}

static void write_starts(struct netcdf *file, hid_t group, const struct ledger *ledger)
{
    static const struct field_of_row fields[] = {
        {"start_mode", NETCDF_INTEGER, offsetof(struct start_entry, mode)},
        {"start_origin", NETCDF_INTEGER, offsetof(struct start_entry, origin)},
        {"start_angle", NETCDF_REAL, offsetof(struct start_entry, angle)},
        {"start_potential", NETCDF_REAL, offsetof(struct start_entry, potential)},
    };
    const struct rows rows = {(double *)ledger->starts, (size_t)ledger->head.launched,
                              sizeof(struct start_entry) / sizeof(double)};
    netcdf_add_axis(file, group, "start", rows.count, NULL);
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        write_field(file, group, "start", fields[i], rows);
}

/* Of the small variables that are identified, end to end. */
static void write_means(struct netcdf *file, hid_t group, const struct ledger *ledger)
{
    const struct model *model = ledger->plan.model;
    for (size_t v = 0, offset = 0; v < model->variable_count; v++) {
        const struct variable *variable = &model->variables[v];
        const size_t size = variable_size(variable);
        if (size > 0 && !variable->is_unidentified && !is_large_size(size)) {
            char name[300], axis[300];
            snprintf(name, sizeof name, "mean_%s", variable->name);
            snprintf(axis, sizeof axis, "element_of_%s", variable->name);
            netcdf_add_axis(file, group, axis, size, NULL);
            netcdf_add_dataset(file, group, name, NETCDF_REAL,
                               (const char *[]){"mode", axis, NULL});
            for (size_t k = 0; k < ledger_mode_count(ledger); k++)
                netcdf_write_slab(file, group, name, (struct slab){{k, 0}, {1, size}},
                                  ledger_mode(ledger, k).means + offset, size);
        }
        offset += size;
    }
}

static void write_modes(struct netcdf *file, hid_t group, const struct ledger *ledger)
{
    static const struct field_of_row fields[] = {
        {"potential", NETCDF_REAL, offsetof(struct mode_head, potential)},
        {"found", NETCDF_INTEGER, offsetof(struct mode_head, found)},
        {"share", NETCDF_REAL, offsetof(struct mode_head, share)},
        {"greatest_share", NETCDF_REAL, offsetof(struct mode_head, greatest_share)},
        {"weight", NETCDF_REAL, offsetof(struct mode_head, weight)},
        {"held", NETCDF_REAL, offsetof(struct mode_head, held)},
        {"barrier", NETCDF_REAL, offsetof(struct mode_head, barrier)},
    };
    netcdf_add_axis(file, group, "mode", ledger_mode_count(ledger), NULL);
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        write_field(file, group, "mode", fields[i], ledger_mode_rows(ledger));
    write_means(file, group, ledger);
}

void search_group_write(struct netcdf *file, const struct ledger *ledger)
{
    const struct ledger_head *head = &ledger->head;
    if (head->sweeps == 0 && !space_is_implicit(&ledger->plan.model->space))
        return;
    const hid_t group = netcdf_add_group(file, "search");
    netcdf_set_integer(group, ".", "hot_end_modes", (size_t)head->hot_modes);
    netcdf_set_integer(group, ".", "most_starts", ledger->plan.most_starts);
    netcdf_set_integer(group, ".", "saturated", (size_t)head->is_saturated);
    netcdf_set_integer(group, ".", "weighed", (size_t)head->has_parts);
    netcdf_set_integer(group, ".", "implicit", space_is_implicit(&ledger->plan.model->space));
    netcdf_set_integer(group, ".", "begins_in_first_mode",
                       seeding_moves_chains(ledger) ||
                           (ledger->plan.start->state && ledger->starts[0].mode == 0));
    if (head->reference_barrier > 0)
        netcdf_set_real(group, ".", "reference_barrier", head->reference_barrier);
    if (ledger_mode_count(ledger) > 0) {
        write_starts(file, group, ledger);
        write_modes(file, group, ledger);
    }
    H5Gclose(group);
}
