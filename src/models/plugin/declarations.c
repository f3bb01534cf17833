#include "models/plugin/declarations.h"

#include "base/memory.h"
#include "models/plugin/axes.h"

#include <stdlib.h>
#include <string.h>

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
    TRY(host_validate_shape(block->name, block->rows, block->columns, error));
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

static int add_data(struct mmhmc_setup *calls, const struct mmhmc_output *shape,
                    const double *values)
{
    struct host_setup *setup = host_setup_of(calls);
    struct host *host = setup->model->data;
    if (!values)
        return calls->refuse(calls, NULL, "the model adds data that has no values");
    struct host_array *added;
    struct error error;
    const enum status status = host_add_array(&host->inputs, shape, &added, &error);
    if (status == STATUS_OK)
        added->values = values;
    return host_record(setup, status, &error);
}

static int name_axis(struct mmhmc_setup *calls, const char *array, size_t axis, const char *name,
                     const char *const *labels)
{
    struct host_setup *setup = host_setup_of(calls);
    struct error error;
    return host_record(setup, axes_name(setup->model->data, array, axis, name, labels, &error),
                       &error);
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

static int declare_multimodal(struct mmhmc_setup *calls)
{
    host_setup_of(calls)->model->is_multimodal = true;
    return 0;
}

void host_offer_declarations(struct mmhmc_setup *calls)
{
    calls->add_block = add_block;
    calls->add_output = add_output;
    calls->declare_prior = declare_prior;
    calls->declare_multimodal = declare_multimodal;
    calls->add_data = add_data;
    calls->name_axis = name_axis;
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
    TRY(axes_validate(host, setup->error));
    TRY(list_arrays(setup->model, host, setup->error));
    return settle_prior(setup, host);
}
