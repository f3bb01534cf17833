#include "models/plugin/host.h"

#include "base/memory.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* More than any machine could sample, and small enough that no product of sizes overflows. */
#define SIZE_LIMIT ((size_t)1 << 28)

static enum status validate_name(const char *name, struct error *error)
{
    static const char allowed[] = "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    if (!name || !*name)
        return BAD_INPUT(error, "a block or an output of the model has no name");
    const size_t length = strlen(name);
    if (length > HOST_NAME_LIMIT || strspn(name, allowed) < length || strchr("0123456789_", *name))
        return BAD_INPUT(error,
                         "the model's name '%.80s' must be a letter, then letters, digits and "
                         "underscores, and at most %d in all",
                         name, HOST_NAME_LIMIT);
    if (is_reserved_axis(name) || strstr(name, "_dim_0") || strstr(name, "_dim_1"))
        return BAD_INPUT(error, "the model's name '%s' is kept for an axis of the output", name);
    return STATUS_OK;
}

enum status host_validate_shape(const char *name, size_t rows, size_t columns, struct error *error)
{
    TRY(validate_name(name, error));
    if ((columns && !rows) || rows > SIZE_LIMIT / (columns ? columns : 1))
        return BAD_INPUT(error, "the model's '%s' cannot have %zu rows and %zu columns", name, rows,
                         columns);
    return STATUS_OK;
}

enum status host_add_array(struct host_array **list, const struct mmhmc_output *shape,
                           struct host_array **added, struct error *error)
{
    TRY(host_validate_shape(shape->name, shape->rows, shape->columns, error));
    for (; *list; list = &(*list)->next)
        if (strcmp((*list)->name, shape->name) == 0)
            return BAD_INPUT(error, "the model reads or adds '%s' twice", shape->name);
    struct host_array *array = *added = *list = memory_allocate(1, sizeof *array);
    if (!array)
        return OUT_OF_MEMORY(error);
    snprintf(array->name, sizeof array->name, "%s", shape->name);
    array->variable = (struct variable){array->name, .is_unidentified = shape->is_unidentified};
    const size_t lengths[] = {shape->rows, shape->columns};
    for (int a = 0; a < 2 && lengths[a]; a++) {
        snprintf(array->axis_names[a], sizeof array->axis_names[a], "%s_dim_%d", shape->name, a);
        array->variable.axes[array->variable.axis_count++] =
            (struct axis){array->axis_names[a], lengths[a], NULL};
    }
    return STATUS_OK;
}

static void free_arrays(struct host_array *array)
{
    while (array) {
        struct host_array *next = array->next;
        free(array->owned);
        free(array);
        array = next;
    }
}

void host_destroy(struct model *model)
{
    struct host *host = model->data;
    if (!host)
        return;
    if (host->was_created && host->descriptor->destroy)
        host->descriptor->destroy(host->data);
    while (host->blocks) {
        struct host_block *next = host->blocks->next;
        free(host->blocks);
        host->blocks = next;
    }
    free_arrays(host->outputs);
    free_arrays(host->inputs);
    free(host->variables);
    free(host->observed);
    if (host->library)
        dlclose(host->library);
    free(host);
}
