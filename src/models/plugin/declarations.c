/* How a user's model declares its blocks, its outputs and its kind of prior. */
#include "base/memory.h"
#include "models/plugin/host.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* More than any machine could sample, and small enough that no product of sizes overflows. */
#define SIZE_LIMIT ((size_t)1 << 28)

int host_record(struct host_setup *setup, enum status status, const struct error *error)
{
    if (status != STATUS_OK && setup->status == STATUS_OK) {
        setup->status = status;
        *setup->error = *error;
    }
    return (int)status;
}

static enum status validate_name(const char *name, struct error *error)
{
    static const char *const axes[] = {"chain", "draw", "rung", "thinned_draw"};
    static const char allowed[] = "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    if (!name || !*name)
        return BAD_INPUT(error, "a block or an output of the model has no name");
    const size_t length = strlen(name);
    if (length > HOST_NAME_LIMIT || strspn(name, allowed) < length || strchr("0123456789_", *name))
        return BAD_INPUT(error,
                         "the model's name '%.80s' must be a letter, then letters, digits and "
                         "underscores, and at most %d in all",
                         name, HOST_NAME_LIMIT);
    bool is_axis = strstr(name, "_dim_0") || strstr(name, "_dim_1");
    for (size_t i = 0; i < COUNT_OF(axes); i++)
        is_axis = is_axis || strcmp(name, axes[i]) == 0;
    if (is_axis)
        return BAD_INPUT(error, "the model's name '%s' is kept for an axis of the output", name);
    return STATUS_OK;
}

static enum status validate_shape(const char *name, size_t rows, size_t columns,
                                  struct error *error)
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
    TRY(validate_shape(shape->name, shape->rows, shape->columns, error));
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

static size_t size_of(const struct mmhmc_block *block)
{
    return block->rows * (block->columns ? block->columns : 1);
}

static void call_constraint(void *context, const double *x, double *g)
{
    const struct host_block *block = context;
    block->declared.constraint(block->host->data, x, g);
}

static void call_jacobian(void *context, const double *x, double *jacobian)
{
    const struct host_block *block = context;
    memset(jacobian, 0, block->declared.constraints * size_of(&block->declared) * sizeof *jacobian);
    block->declared.jacobian(block->host->data, x, jacobian);
}

static enum status make_manifold(struct host_block *node, struct manifold *manifold,
                                 struct error *error)
{
    const struct mmhmc_block *block = &node->declared;
    const size_t size = size_of(block), k = block->constraints;
    const bool has_equations = block->manifold == MMHMC_AFFINE || block->manifold == MMHMC_IMPLICIT;
    if (size == 0)
        return BAD_INPUT(error, "it has no rows");
    if (!has_equations && (k || block->constraint || block->a))
        return BAD_INPUT(error, "it has equations, but is neither MMHMC_AFFINE nor MMHMC_IMPLICIT");
    switch (block->manifold) {
    case MMHMC_EUCLIDEAN:
        *manifold = manifold_euclidean(size);
        return STATUS_OK;
    case MMHMC_AFFINE:
        if (!block->a || !block->b)
            return BAD_INPUT(error, "an affine block needs both a and b");
        return manifold_affine(manifold, &(struct matrix){k, size, (double *)block->a}, block->b,
                               error);
    case MMHMC_SPHERE:
        return manifold_sphere(manifold, size, error);
    case MMHMC_STIEFEL:
        return manifold_stiefel(manifold, block->rows, size / block->rows, error);
    case MMHMC_ROTATIONS:
        if (block->columns != block->rows)
            return BAD_INPUT(error, "rotations need as many columns as rows");
        return manifold_rotations(manifold, block->rows, error);
    case MMHMC_IMPLICIT:
        if (!block->constraint || !block->jacobian)
            return BAD_INPUT(error, "an implicit block needs both a constraint and a jacobian");
        return manifold_implicit(
            manifold, &(struct implicit_equations){size, k, call_constraint, call_jacobian, node},
            error);
    }
    return BAD_INPUT(error, "%d is not a kind of manifold", (int)block->manifold);
}

static enum status declare_block(struct model *model, const struct mmhmc_block *block,
                                 struct error *error)
{
    struct host *host = model->data;
    TRY(validate_shape(block->name, block->rows, block->columns, error));
    struct host_block **last = &host->blocks;
    for (; *last; last = &(*last)->next)
        if (strcmp(model->space.blocks[(*last)->index].name, block->name) == 0)
            return BAD_INPUT(error, "the model has two blocks named '%s'", block->name);
    struct host_block *node = memory_allocate(1, sizeof *node);
    if (!node)
        return OUT_OF_MEMORY(error);
    *node = (struct host_block){NULL, *block, host, model->space.count};
    struct manifold manifold;
    enum status status = make_manifold(node, &manifold, error);
    if (status == STATUS_OK) {
        manifold.rows = block->rows;
        status = space_add(&model->space, block->name, manifold, error);
    }
    if (status == STATUS_OK) {
        *last = node;
    } else {
        error_prefix(error, "the model's block '%s'", block->name);
        free(node);
    }
    return status;
}

static int add_block(struct mmhmc_setup *calls, const struct mmhmc_block *block)
{
    struct host_setup *setup = host_setup_of(calls);
    struct error error;
    return host_record(setup, declare_block(setup->model, block, &error), &error);
}

static int add_output(struct mmhmc_setup *calls, const struct mmhmc_output *output)
{
    struct host_setup *setup = host_setup_of(calls);
    struct host *host = setup->model->data;
    struct host_array *added;
    struct error error;
    return host_record(setup, host_add_array(&host->outputs, output, &added, &error), &error);
}

static int declare_prior(struct mmhmc_setup *calls, enum mmhmc_prior prior)
{
    static const enum prior_kind kinds[] = {
        [MMHMC_IMPROPER] = PRIOR_IMPROPER,
        [MMHMC_PROPER] = PRIOR_PROPER,
        [MMHMC_NORMALISED] = PRIOR_NORMALISED,
    };
    struct host_setup *setup = host_setup_of(calls);
    if ((size_t)prior >= COUNT_OF(kinds))
        return calls->refuse(calls, NULL, "%d is not a kind of prior", (int)prior);
    setup->model->prior = kinds[prior];
    setup->has_declared_prior = true;
    return 0;
}

void host_offer_declarations(struct mmhmc_setup *calls)
{
    calls->add_block = add_block;
    calls->add_output = add_output;
    calls->declare_prior = declare_prior;
}

static enum status settle_outputs(struct model *model, struct host *host, struct error *error)
{
    if (host->outputs && !host->descriptor->write_outputs)
        return BAD_INPUT(error, "the model adds outputs, but has no write_outputs");
    if (!host->outputs && host->descriptor->write_outputs)
        return BAD_INPUT(error, "the model has write_outputs, but adds no outputs");
    host->saves_blocks = !host->outputs;
    for (const struct host_block *b = host->blocks; b && host->saves_blocks; b = b->next) {
        const struct mmhmc_output shape = {model->space.blocks[b->index].name, b->declared.rows,
                                           b->declared.columns, false};
        struct host_array *added;
        TRY(host_add_array(&host->outputs, &shape, &added, error));
    }
    return STATUS_OK;
}

static size_t length_of(const struct host_array *list)
{
    size_t length = 0;
    for (; list; list = list->next)
        length++;
    return length;
}

static enum status list_arrays(struct model *model, struct host *host, struct error *error)
{
    model->variables = host->variables =
        memory_allocate(length_of(host->outputs), sizeof *host->variables);
    model->observed = host->observed =
        memory_allocate(length_of(host->inputs), sizeof *host->observed);
    if (!host->variables || !host->observed)
        return OUT_OF_MEMORY(error);
    for (const struct host_array *array = host->outputs; array; array = array->next)
        host->variables[model->variable_count++] = array->variable;
    for (const struct host_array *array = host->inputs; array; array = array->next)
        host->observed[model->observed_count++] =
            (struct observed){array->variable, .reals = array->values};
    return STATUS_OK;
}

static enum status settle_prior(const struct host_setup *setup, const struct host *host)
{
    struct model *model = setup->model;
    bool is_compact = true, has_flat_block = false;
    for (size_t b = 0; b < model->space.count; b++) {
        const struct manifold_type *type = model->space.blocks[b].manifold.type;
        is_compact = is_compact && type->draw_uniform;
        has_flat_block = has_flat_block || type->is_flat;
    }
    const bool is_constant = !host->descriptor->log_prior;
    if (is_constant && is_compact)
        model->prior = PRIOR_NORMALISED;
    else if (!setup->has_declared_prior)
        model->prior = is_compact || host->descriptor->draw_prior ? PRIOR_PROPER : PRIOR_IMPROPER;
    if (is_constant && has_flat_block && model->prior != PRIOR_IMPROPER)
        return BAD_INPUT(setup->error, "the model has no log_prior, and a constant on a Euclidean "
                                       "or affine block is not a proper prior");
    return STATUS_OK;
}

enum status host_finish_declarations(struct host_setup *setup)
{
    struct host *host = setup->model->data;
    if (!host->blocks)
        return BAD_INPUT(setup->error, "the model's create adds no blocks");
    TRY(settle_outputs(setup->model, host, setup->error));
    TRY(list_arrays(setup->model, host, setup->error));
    return settle_prior(setup, host);
}
