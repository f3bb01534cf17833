/* Where each part of the eigenmodel lies in a state, and so in a gradient.
 *
 * U comes first, column after column. The eigenvalues follow, then the global coordinates, then
 * one coordinate for each node if there are node effects. Everything after U is unconstrained.
 * Users call the number of factors the rank.
 *
 * The model's parameters, in the users' units, have the same layout. coordinates.h maps a state to
 * them; in the plain model they are the state. */
#ifndef MODELS_EIGENMODEL_STATE_H
#define MODELS_EIGENMODEL_STATE_H

#include <stdbool.h>
#include <stddef.h>

/* What a model has beside its factors and its intercept. All zeros is the plain model. */
struct extensions {
    size_t coefficients;
    size_t gaps; /* between the thresholds of ordinal ties: two fewer than the levels */
    bool has_node_effects;
};

struct state_layout {
    size_t nodes, factors;
    size_t coefficient_count, gap_count;
    size_t global_count, local_count; /* the second is 0 or `nodes` */
    /* Offsets. The globals are the four of the second line; `spread` is that of the node effects.
     */
    size_t eigenvalues, globals, locals;
    size_t intercept, coefficients, spread, gaps;
    size_t size;
};

static inline struct state_layout state_layout_with(size_t nodes, size_t factors,
                                                    struct extensions extensions)
{
    struct state_layout at = {.nodes = nodes,
                              .factors = factors,
                              .coefficient_count = extensions.coefficients,
                              .gap_count = extensions.gaps,
                              .local_count = extensions.has_node_effects ? nodes : 0};
    at.eigenvalues = nodes * factors;
    at.globals = at.intercept = at.eigenvalues + factors;
    at.coefficients = at.intercept + 1;
    at.spread = at.coefficients + at.coefficient_count;
    at.gaps = at.spread + extensions.has_node_effects;
    at.locals = at.gaps + at.gap_count;
    at.global_count = at.locals - at.globals;
    at.size = at.locals + at.local_count;
    return at;
}

static inline bool state_is_plain(const struct state_layout *at)
{
    return at->global_count == 1;
}

/* The offset of a column of U. */
static inline size_t state_column(const struct state_layout *at, size_t factor)
{
    return factor * at->nodes;
}

#endif
