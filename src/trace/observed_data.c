#include "trace/observed_data.h"

#include "base/memory.h"
#include "input/network/tie_rows.h"
#include "trace/netcdf.h"

#include <stdio.h>
#include <stdlib.h>

static bool is_list(const struct observed *observed)
{
    return observed->ties && observed->ties->nodes > MOST_MATRIX_NODES_STORED;
}

static void write_array(struct netcdf *file, hid_t group, const struct observed *observed)
{
    const struct variable *variable = &observed->variable;
    const char *axes[COUNT_OF(variable->axes) + 1] = {0};
    for (size_t a = 0; a < variable->axis_count; a++)
        axes[a] = variable->axes[a].name;
    netcdf_add_dataset(file, group, variable->name, observed->reals ? NETCDF_REAL : NETCDF_CODE,
                       axes);
    if (observed->reals) {
        netcdf_write(group, variable->name, H5T_NATIVE_DOUBLE, observed->reals);
        return;
    }
    const size_t n = observed->ties ? observed->ties->nodes : 0;
    int8_t *matrix = memory_allocate(n, n);
    for (size_t i = 0; matrix && i < n; i++)
        tie_rows_expand(observed->ties, i, 0, n, matrix + i * n);
    if (matrix)
        netcdf_write(group, variable->name, H5T_NATIVE_INT8, n ? matrix : observed->codes);
    else
        netcdf_fail(file, "out of memory");
    free(matrix);
}

/* Column 0 is a pair's earlier node, 1 its later node, and 2 its level. */
static void fill_column(const struct tie_rows *rows, size_t column, int32_t *values)
{
    for (size_t i = 0; i < rows->nodes; i++)
        for (size_t k = rows->starts[i], end = tie_rows_seek(rows, i, i); k < end; k++)
            *values++ = column == 0   ? (int32_t)rows->partners[k]
                        : column == 1 ? (int32_t)i
                                      : rows->levels[k];
}

static void write_list(struct netcdf *file, hid_t group, const struct observed *observed)
{
    const struct variable *variable = &observed->variable;
    const char *const columns[] = {variable->axes[0].name, variable->axes[1].name, "level"};
    const size_t pairs = observed->ties->count / 2;
    char axis[64], name[64];
    snprintf(axis, sizeof axis, "%s_pair", variable->name);
    netcdf_add_bare_axis(file, group, axis, pairs);
    int32_t *values = memory_allocate(pairs, sizeof *values);
    if (!values)
        netcdf_fail(file, "out of memory");
    for (size_t column = 0; values && column < COUNT_OF(columns); column++) {
        snprintf(name, sizeof name, "%s_%s", variable->name, columns[column]);
        netcdf_add_dataset(file, group, name, column < 2 ? NETCDF_INTEGER : NETCDF_CODE,
                           (const char *[]){axis, NULL});
        fill_column(observed->ties, column, values);
        netcdf_write(group, name, H5T_NATIVE_INT32, values);
    }
    free(values);
}

void observed_data_write(struct netcdf *file, const struct model *model)
{
    const hid_t group = netcdf_add_group(file, "observed_data");
    for (size_t i = 0; i < model->observed_count; i++) {
        const struct observed *observed = &model->observed[i];
        for (size_t a = 0; a < observed->variable.axis_count; a++) {
            const struct axis *axis = &observed->variable.axes[a];
            netcdf_add_axis(file, group, axis->name, axis->length, axis->labels);
        }
        (is_list(observed) ? write_list : write_array)(file, group, observed);
    }
    H5Gclose(group);
}

double observed_data_bytes(const struct model *model)
{
    double bytes = 0;
    for (size_t i = 0; i < model->observed_count; i++) {
        const struct observed *observed = &model->observed[i];
        bytes += is_list(observed)
                     ? (double)observed->ties->count / 2 * (2 * sizeof(int32_t) + 1)
                     : (double)variable_size(&observed->variable) * (observed->reals ? 8 : 1);
    }
    return bytes;
}
