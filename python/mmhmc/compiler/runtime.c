/* Declares a model from its description: the names, shapes and data that the generated C lacks.
 * The description is linked in as bytes, and is a series of 64-bit numbers and counted pieces. */
#include "runtime.h"

#include <stdlib.h>
#include <string.h>

__asm__(".pushsection .rodata\n"
        ".balign 8\n"
        ".globl model_description\n"
        ".hidden model_description\n"
        "model_description:\n"
        ".incbin \"description\"\n"
        ".popsection");

enum {
    NAME_BYTES = 128
};

struct runtime {
    struct pools pools; /* first, since the generated C is given the same pointer */
    const char **labels;
    const char *next;
};

static size_t read_number(struct runtime *self)
{
    uint64_t number;
    memcpy(&number, self->next, sizeof number);
    self->next += sizeof number;
    return number;
}

static const void *read_piece(struct runtime *self)
{
    const size_t bytes = read_number(self);
    const char *piece = self->next;
    self->next += bytes;
    return piece;
}

static const double *read_data(struct runtime *self)
{
    return self->pools.data + read_number(self);
}

static int add_block(struct mmhmc_setup *setup, struct runtime *self, const struct equations **next)
{
    struct mmhmc_block block = {.name = read_piece(self)};
    block.manifold = (enum mmhmc_manifold)read_number(self);
    block.rows = read_number(self);
    block.columns = read_number(self);
    block.constraints = read_number(self);
    if (block.manifold == MMHMC_AFFINE) {
        block.a = read_data(self);
        block.b = read_data(self);
    } else if (block.manifold == MMHMC_IMPLICIT) {
        block.density = (enum mmhmc_density)read_number(self);
        block.constraint = (*next)->constraint;
        block.jacobian = (*next)->jacobian;
        ++*next;
    }
    return setup->add_block(setup, &block);
}

static int add_array(struct mmhmc_setup *setup, struct runtime *self, bool is_data)
{
    struct mmhmc_output array = {.name = read_piece(self)};
    array.rows = read_number(self);
    array.columns = read_number(self);
    array.is_unidentified = read_number(self) != 0;
    int status = is_data ? setup->add_data(setup, &array, read_data(self))
                         : setup->add_output(setup, &array);
    for (size_t count = read_number(self); count > 0 && status == 0; count--) {
        const size_t axis = read_number(self);
        const char *name = read_piece(self);
        const size_t first = read_number(self); /* counted from 1, or 0 for no labels */
        status = setup->name_axis(setup, array.name, axis, name,
                                  first ? self->labels + first - 1 : NULL);
    }
    return status;
}

static bool read_pools(struct runtime *self)
{
    self->pools.constants = read_piece(self);
    self->pools.data = read_piece(self);
    self->pools.sizes = read_piece(self);
    self->pools.indices = read_piece(self);
    self->pools.work = calloc(read_number(self) + 1, sizeof *self->pools.work);
    const size_t count = read_number(self);
    self->labels = (const char **)calloc(count + 1, sizeof *self->labels);
    for (size_t i = 0; i < count && self->labels; i++)
        self->labels[i] = read_piece(self);
    return self->pools.work && self->labels;
}

int runtime_create(struct mmhmc_setup *setup, void **data)
{
    struct runtime *self = *data = calloc(1, sizeof *self);
    if (self)
        self->next = model_description + NAME_BYTES;
    if (!self || !read_pools(self))
        return setup->refuse(setup, NULL, "out of memory");
    /* As a key, it makes --resume refuse a run of another model. */
    const char *own = read_piece(self), *wanted = own;
    int status = setup->read_text(setup, "python_model", &wanted);
    if (status == 0 && strcmp(own, wanted) != 0)
        return setup->refuse(setup, "python_model", "the plug-in was compiled from '%s'", own);
    status = status || setup->declare_prior(setup, (enum mmhmc_prior)read_number(self));
    if (status == 0 && read_number(self))
        status = setup->declare_multimodal(setup);
    const struct equations *equations = generated_equations;
    for (size_t count = status ? 0 : read_number(self); count > 0 && status == 0; count--)
        status = add_block(setup, self, &equations);
    for (int is_data = 0; is_data < 2 && status == 0; is_data++)
        for (size_t count = read_number(self); count > 0 && status == 0; count--)
            status = add_array(setup, self, is_data);
    return status;
}

void runtime_destroy(void *data)
{
    struct runtime *self = data;
    if (!self)
        return;
    free(self->pools.work);
    free((void *)self->labels);
    free(self);
}
