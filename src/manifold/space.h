/* A product of manifolds. States and multipliers are the blocks' own, laid end to end. */
#ifndef MANIFOLD_SPACE_H
#define MANIFOLD_SPACE_H

#include "manifold/manifold.h"

struct block {
    struct manifold manifold;
    char name[64];
    size_t offset, constraint_offset;
};

/* All zeros is the empty product. */
struct space {
    struct block *blocks;
    size_t count, size, constraints;
};

/* Takes over the manifold, also when it fails. */
enum status space_add(struct space *space, const char *name, struct manifold manifold,
                      struct error *error);
void space_free(struct space *space);

static inline size_t block_dimension(const struct block *block)
{
    return block->manifold.size - block->manifold.constraints;
}

/* Whether a block is neither flat nor a frame, so that even its pieces are unknown. */
bool space_is_implicit(const struct space *space);

/* These apply the functions of struct manifold_type to every block. */
void space_constraint(const struct space *space, const double *q, double *g);
void space_jacobian_times(const struct space *space, const double *q, const double *v, double *out);
void space_add_normal(const struct space *space, const double *q, const double *mu, double *v);
bool space_solve_normal(const struct space *space, const double *q, double *mu);
bool space_contains(const struct space *space, const double *q);
bool space_project(const struct space *space, double *q);

/* Makes v tangent at q by adding G(q)^T mu, and leaves that mu in the last argument. It solves the
 * normal equations G G^T mu = -G v, which are (18) in the paper. */
bool space_make_tangent(const struct space *space, const double *q, double *v, double *mu);

/* Uniform on the blocks that can be drawn so, and a projected standard normal on the others. */
bool space_draw(const struct space *space, struct random *random, double *q);

#endif
