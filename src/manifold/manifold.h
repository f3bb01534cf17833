/* One block of a state: the set g(q) = 0 in R^size, where g has `constraints` components and
 * Jacobian G. Each kind of manifold offers products with G, so that it can use its structure. */
#ifndef MANIFOLD_MANIFOLD_H
#define MANIFOLD_MANIFOLD_H

#include "base/error.h"
#include "base/matrix.h"
#include "base/random.h"
#include "base/simd/linear.h"

#include <stdbool.h>
#include <stddef.h>

struct manifold;

/* Upper bounds, at one point of a manifold. */
struct bending {
    double normal; /* of |G^T mu| / |mu| */
    /* Of the second derivative, anywhere, of the constraints as recombined for G G^T = I here. */
    double curvature;
};

/* A block without constraints is never asked for the first five. */
struct manifold_type {
    const char *name;
    bool is_flat;
    /* A matrix with orthonormal columns, and g = (q^T q - I) / 2, packed as in simd/linear.h. */
    bool is_frame;
    /* g(q), at any q. */
    void (*constraint)(const struct manifold *manifold, const double *q, double *g);
    /* g(q + t v), without forming the sum. Only for a manifold that has `linear`. */
    void (*constraint_along)(const struct manifold *manifold, const double *q, double t,
                             const double *v, double *g);
    /* out = G(q) v, at any q. */
    void (*jacobian_times)(const struct manifold *manifold, const double *q, const double *v,
                           double *out);
    /* v += G(q)^T mu, for q on the manifold. */
    void (*add_normal)(const struct manifold *manifold, const double *q, const double *mu,
                       double *v);
    /* mu <- (G G^T)^-1 mu for q on the manifold; false if singular. NULL if G G^T = I there. */
    bool (*solve_normal)(const struct manifold *manifold, const double *q, double *mu);
    /* At q on the manifold. NULL if no bounds are known, and for a frame, whose are both 1. */
    struct bending (*bending)(const struct manifold *manifold, const double *q);
    /* Moves any q to a nearby point of the manifold; false if it finds none. */
    bool (*project)(const struct manifold *manifold, double *q);
    /* An exact uniform draw. NULL unless the manifold is compact and such a draw is known. */
    void (*draw_uniform)(const struct manifold *manifold, struct random *random, double *q);
    /* Whether a solution of g(q) = 0 is on the manifold. NULL if all of them are. */
    bool (*contains)(const struct manifold *manifold, const double *q);
    /* Releases `data`. May be NULL. */
    void (*destroy)(struct manifold *manifold);
};

struct manifold {
    const struct manifold_type *type;
    size_t size, constraints;
    size_t rows; /* of a matrix, which is stored column after column; `size` for a vector */
    void *data;
    const struct linear *linear; /* NULL unless its kernels suit the shape */
};

struct manifold manifold_euclidean(size_t size);
enum status manifold_sphere(struct manifold *manifold, size_t size, struct error *error);
enum status manifold_stiefel(struct manifold *manifold, size_t rows, size_t columns,
                             struct error *error);
/* Turns a frame's packed q^T q into g(q). */
void frame_finish_constraint(const struct manifold *manifold, double *g);
/* O(n): a square Stiefel manifold, which has two components. */
bool manifold_is_orthogonal_group(const struct manifold *manifold);
/* SO(n). */
enum status manifold_rotations(struct manifold *manifold, size_t n, struct error *error);
/* A x = b. Refuses constraints that are inconsistent or rank-deficient. */
enum status manifold_affine(struct manifold *manifold, const struct matrix *a, const double *b,
                            struct error *error);

/* Any g(q) = 0. The Jacobian is constraints x size, by rows. */
struct implicit_equations {
    size_t size, constraints;
    void (*constraint)(void *context, const double *q, double *g);
    void (*jacobian)(void *context, const double *q, double *jacobian);
    void *context;
};

enum status manifold_implicit(struct manifold *manifold, const struct implicit_equations *equations,
                              struct error *error);

#endif
