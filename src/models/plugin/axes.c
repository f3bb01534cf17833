#include "models/plugin/axes.h"

#include "base/memory.h"

#include <stdio.h>
#include <string.h>

static struct host_array *find_array(const struct host *host, const char *name)
{
    struct host_array *const lists[] = {host->outputs, host->inputs};
    for (size_t i = 0; i < COUNT_OF(lists) && name; i++)
        for (struct host_array *array = lists[i]; array; array = array->next)
            if (strcmp(array->name, name) == 0)
                return array;
    return NULL;
}

enum status axes_name(struct host *host, const char *array, size_t axis, const char *name,
                      const char *const *labels, struct error *error)
{
    TRY(host_validate_shape(name, 0, 0, error));
    struct host_array *found = find_array(host, array);
    if (!found || axis >= found->variable.axis_count)
        return BAD_INPUT(error, "the model has no output or data '%.80s' with an axis %zu",
                         array ? array : "", axis);
    for (size_t i = 0; labels && i < found->variable.axes[axis].length; i++)
        if (!labels[i])
            return BAD_INPUT(error, "label %zu of the model's axis '%s' is NULL", i, name);
    snprintf(found->axis_names[axis], sizeof found->axis_names[axis], "%s", name);
    found->variable.axes[axis].labels = (char *const *)labels;
    return STATUS_OK;
}

static bool agree(const struct axis *a, const struct axis *b)
{
    bool is_same = a->length == b->length && !a->labels == !b->labels;
    for (size_t i = 0; is_same && a->labels && i < a->length; i++)
        is_same = strcmp(a->labels[i], b->labels[i]) == 0;
    return is_same;
}

static enum status validate_axis(const struct host_array *list, const struct axis *axis,
                                 struct error *error)
{
    for (; list; list = list->next) {
        if (strcmp(list->name, axis->name) == 0)
            return BAD_INPUT(error, "the model's '%s' names both an axis and an array", axis->name);
        for (size_t a = 0; a < list->variable.axis_count; a++) {
            const struct axis *other = &list->variable.axes[a];
            if (strcmp(other->name, axis->name) == 0 && !agree(other, axis))
                return BAD_INPUT(error, "the model's axes named '%s' differ in length or labels",
                                 axis->name);
        }
    }
    return STATUS_OK;
}

enum status axes_validate(const struct host *host, struct error *error)
{
    const struct host_array *const lists[] = {host->outputs, host->inputs};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        for (const struct host_array *array = lists[i]; array; array = array->next) {
            for (size_t a = 0; a < array->variable.axis_count; a++) {
                TRY(validate_axis(host->outputs, &array->variable.axes[a], error));
                TRY(validate_axis(host->inputs, &array->variable.axes[a], error));
            }
        }
    }
    return STATUS_OK;
}
