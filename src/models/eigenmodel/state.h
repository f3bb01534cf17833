/* Where each part of the eigenmodel lies in a state, and so in a gradient.
 *
 * U comes first, column after column. The eigenvalues follow, then the global coordinates, of which
 * the intercept is the first, then any coordinates that each node has of its own. Everything after
 * U is unconstrained. Users call the number of factors the rank. */
#ifndef MODELS_EIGENMODEL_STATE_H
#define MODELS_EIGENMODEL_STATE_H

#include <stddef.h>

struct state_layout {
    size_t nodes, factors;
    size_t global_count, local_count; /* the second is 0 or `nodes` */
    /* Offsets. */
    size_t eigenvalues, globals, locals;
    size_t intercept;
    size_t size;
};

static inline struct state_layout state_layout_plain(size_t nodes, size_t factors)
{
    struct state_layout at = {.nodes = nodes, .factors = factors, .global_count = 1};
    at.eigenvalues = nodes * factors;
    at.globals = at.intercept = at.eigenvalues + factors;
    at.locals = at.globals + at.global_count;
    at.size = at.locals + at.local_count;
    return at;
}

/* The offset of a column of U. */
static inline size_t state_column(const struct state_layout *at, size_t factor)
{
    return factor * at->nodes;
}

#endif
