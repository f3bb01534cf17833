#include "manifold/space.h"

#include <stdio.h>
#include <stdlib.h>

static void destroy(struct manifold *manifold)
{
    if (manifold->type->destroy)
        manifold->type->destroy(manifold);
}

enum status space_add(struct space *space, const char *name, struct manifold manifold,
                      struct error *error)
{
    struct block *blocks = realloc(space->blocks, (space->count + 1) * sizeof *blocks);
    if (!blocks) {
        destroy(&manifold);
        return OUT_OF_MEMORY(error);
    }
    struct block *block = &blocks[space->count++];
    *block = (struct block){manifold, "", space->size, space->constraints};
    snprintf(block->name, sizeof block->name, "%s", name);
    space->blocks = blocks;
    space->size += manifold.size;
    space->constraints += manifold.constraints;
    return STATUS_OK;
}

void space_free(struct space *space)
{
    for (size_t b = 0; b < space->count; b++)
        destroy(&space->blocks[b].manifold);
    free(space->blocks);
    *space = (struct space){0};
}

bool space_is_implicit(const struct space *space)
{
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++)
        if (!b->manifold.type->is_flat && !b->manifold.type->draw_uniform)
            return true;
    return false;
}

void space_constraint(const struct space *space, const double *q, double *g)
{
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++)
        if (b->manifold.constraints)
            b->manifold.type->constraint(&b->manifold, q + b->offset, g + b->constraint_offset);
}

void space_jacobian_times(const struct space *space, const double *q, const double *v, double *out)
{
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++)
        if (b->manifold.constraints)
            b->manifold.type->jacobian_times(&b->manifold, q + b->offset, v + b->offset,
                                             out + b->constraint_offset);
}

void space_add_normal(const struct space *space, const double *q, const double *mu, double *v)
{
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++)
        if (b->manifold.constraints)
            b->manifold.type->add_normal(&b->manifold, q + b->offset, mu + b->constraint_offset,
                                         v + b->offset);
}

bool space_solve_normal(const struct space *space, const double *q, double *mu)
{
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++)
        if (b->manifold.constraints && b->manifold.type->solve_normal &&
            !b->manifold.type->solve_normal(&b->manifold, q + b->offset, mu + b->constraint_offset))
            return false;
    return true;
}

bool space_contains(const struct space *space, const double *q)
{
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++)
        if (b->manifold.type->contains && !b->manifold.type->contains(&b->manifold, q + b->offset))
            return false;
    return true;
}

bool space_project(const struct space *space, double *q)
{
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++)
        if (!b->manifold.type->project(&b->manifold, q + b->offset))
            return false;
    return true;
}

bool space_make_tangent(const struct space *space, const double *q, double *v, double *mu)
{
    space_jacobian_times(space, q, v, mu);
    for (size_t c = 0; c < space->constraints; c++)
        mu[c] = -mu[c];
    if (!space_solve_normal(space, q, mu))
        return false;
    space_add_normal(space, q, mu, v);
    return true;
}

bool space_draw(const struct space *space, struct random *random, double *q)
{
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++) {
        const struct manifold *manifold = &b->manifold;
        if (manifold->type->draw_uniform) {
            manifold->type->draw_uniform(manifold, random, q + b->offset);
            continue;
        }
        random_normals(random, manifold->size, q + b->offset);
        if (!manifold->type->project(manifold, q + b->offset))
            return false;
    }
    return true;
}
