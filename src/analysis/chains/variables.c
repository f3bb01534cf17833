#include "analysis/chains/variables.h"

#include "base/memory.h"
#include "trace/record_layout.h"

#include <stdlib.h>
#include <string.h>

static enum status describe_array(struct chosen_variable *variable, const struct trace_array *array,
                                  struct error *error)
{
    if (array->axis_count < 2 || array->axis_count > 4)
        return TRACE_DAMAGED(array, error);
    variable->is_identified = array->is_identified;
    variable->axis_count = array->axis_count - 2;
    variable->columns = variable->axis_count == 2 ? array->shape[3] : 1;
    variable->count = array->width;
    for (size_t axis = 0; axis < variable->axis_count; axis++)
        TRY(trace_labels_read(&variable->labels[axis], array, axis + 2, error));
    return STATUS_OK;
}

static enum status add_variable(struct variable_choice *choice, const struct trace_file *file,
                                const char *name, size_t length, struct error *error)
{
    struct chosen_variable *variable = &choice->items[choice->count++];
    *variable = (struct chosen_variable){.name = strndup(name, length)};
    if (!variable->name)
        return OUT_OF_MEMORY(error);
    struct trace_array array;
    enum status status = trace_array_open(&array, file, trace_file_group_of(file, variable->name),
                                          variable->name, error);
    if (status == STATUS_OK)
        status = describe_array(variable, &array, error);
    trace_array_close(&array);
    return status;
}

static void drop_last(struct variable_choice *choice)
{
    struct chosen_variable *variable = &choice->items[--choice->count];
    free(variable->name);
    trace_labels_free(&variable->labels[0]);
    trace_labels_free(&variable->labels[1]);
}

/* Steps through a list of words that spaces separate. Start with *length = 0. */
static bool next_word(const char **word, size_t *length)
{
    *word += *length + strspn(*word + *length, " ");
    *length = strcspn(*word, " ");
    return *length > 0;
}

static enum status choose_identified(struct variable_choice *choice, const struct trace_file *file,
                                     struct error *error)
{
    size_t length = 0;
    for (const char *word = file->variables; next_word(&word, &length);) {
        TRY(add_variable(choice, file, word, length, error));
        if (choice->items[choice->count - 1].is_identified)
            continue;
        text_append(&choice->passed_over, "%s%.*s", choice->passed_over.length ? ", " : "",
                    (int)length, word);
        drop_last(choice);
    }
    return STATUS_OK;
}

static enum status choose_element(struct chosen_variable *variable, const struct trace_file *file,
                                  const char *wanted, struct error *error)
{
    struct text name = {0};
    bool found = false;
    for (size_t element = 0; !found && element < variable->count; element++) {
        text_free(&name);
        chosen_variable_name(variable, element, &name);
        found = strcmp(text_string(&name), wanted) == 0;
        variable->first = element;
    }
    if (found)
        variable->count = 1;
    else
        error_write(error, "%s: no element '%s'; the last one of %s is '%s'", file->name, wanted,
                    variable->name, text_string(&name));
    text_free(&name);
    return found ? STATUS_OK : STATUS_BAD_INPUT;
}

static enum status choose_named(struct variable_choice *choice, const struct trace_file *file,
                                const char *wanted, struct error *error)
{
    size_t length = 0;
    for (const char *word = file->variables; next_word(&word, &length);) {
        if (strncmp(word, wanted, length) != 0 || (wanted[length] && wanted[length] != '['))
            continue;
        TRY(add_variable(choice, file, word, length, error));
        if (!wanted[length])
            return STATUS_OK;
        return choose_element(&choice->items[choice->count - 1], file, wanted, error);
    }
    return BAD_INPUT(error, "%s: no variable '%s'; the file has: %s", file->name, wanted,
                     file->variables);
}

enum status variable_choice_create(struct variable_choice *choice, const struct trace_file *file,
                                   const struct variable_request *request, struct error *error)
{
    const size_t most = request->count + strlen(file->variables);
    *choice = (struct variable_choice){.items = memory_allocate(most, sizeof *choice->items)};
    if (!choice->items)
        return OUT_OF_MEMORY(error);
    if (request->count == 0)
        TRY(choose_identified(choice, file, error));
    for (size_t i = 0; i < request->count; i++)
        TRY(choose_named(choice, file, request->names[i], error));
    for (size_t i = 0; i < choice->count; i++)
        choice->element_count += choice->items[i].count;
    return STATUS_OK;
}

void variable_choice_free(struct variable_choice *choice)
{
    while (choice->count > 0)
        drop_last(choice);
    free(choice->items);
    text_free(&choice->passed_over);
    *choice = (struct variable_choice){0};
}

void chosen_variable_name(const struct chosen_variable *variable, size_t element, struct text *name)
{
    text_append(name, "%s", variable->name);
    if (variable->axis_count == 1)
        text_append(name, "[%s]", variable->labels[0].items[element]);
    if (variable->axis_count == 2)
        text_append(name, "[%s, %s]", variable->labels[0].items[element / variable->columns],
                    variable->labels[1].items[element % variable->columns]);
}

enum status chosen_variable_open(const struct chosen_variable *variable,
                                 const struct trace_file *file, size_t rung,
                                 struct trace_array *array, struct error *error)
{
    *array = (struct trace_array){0};
    if (rung >= file->rungs)
        return BAD_INPUT(error, "%s: no rung %zu; the last one is %zu", file->name, rung,
                         file->rungs - 1);
    const char *group = rung ? "tempered" : trace_file_group_of(file, variable->name);
    TRY(trace_array_open(array, file, group, variable->name, error));
    const size_t leading = rung ? 3 : 2;
    bool fits = array->axis_count == leading + variable->axis_count &&
                array->shape[0] == file->chains &&
                (rung ? array->shape[2] == file->rungs
                      : array->shape[1] == kept_count(file->draws, array->stride));
    for (size_t axis = 0; fits && axis < variable->axis_count; axis++)
        fits = array->shape[leading + axis] == variable->labels[axis].count;
    if (!fits)
        return TRACE_DAMAGED(array, error);
    if (rung)
        trace_array_narrow(array, 2, rung, 1);
    return STATUS_OK;
}
