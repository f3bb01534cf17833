/* Any g(q) = 0, through its dense Jacobian G and a Cholesky factor of G G^T. */
#include "manifold/implicit.h"

#include "base/memory.h"
#include "base/vector.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PROJECTION_ITERATIONS 200
#define PROJECTION_HALVINGS 30
/* A row of G whose angle with the span of those before it has a smaller sine is dependent. */
#define RANK_TOLERANCE 1e-7

enum factor_state {
    FACTOR_UNKNOWN,
    FACTOR_READY,
    FACTOR_SINGULAR,
};

struct linearisation {
    double *q, *jacobian, *factor;
    bool is_set;
    enum factor_state state;
};

/* Newton's method alternates between the point that a step left and the current iterate, so the
 * last two Jacobians are kept. They are found by the bits of q, and so cannot change a result. */
struct implicit {
    struct implicit_equations equations;
    struct linearisation kept[2];
    size_t newest;
    double *g, *move, *trial;
    double *shifted; /* room for a Jacobian */
    double storage[];
};

static struct linearisation *linearise(const struct manifold *manifold, const double *q)
{
    struct implicit *self = manifold->data;
    const size_t bytes = manifold->size * sizeof *q;
    for (int attempt = 0; attempt < 2; attempt++) {
        struct linearisation *at = &self->kept[self->newest];
        if (at->is_set && memcmp(at->q, q, bytes) == 0)
            return at;
        self->newest ^= attempt == 0;
    }
    struct linearisation *at = &self->kept[self->newest];
    memcpy(at->q, q, bytes);
    self->equations.jacobian(self->equations.context, q, at->jacobian);
    at->is_set = true;
    at->state = FACTOR_UNKNOWN;
    return at;
}

/* The factor is lower triangular, by rows. */
static bool has_factor(const struct manifold *manifold, const double *jacobian, double *factor)
{
    const size_t k = manifold->constraints, m = manifold->size;
    if (k == 1) {
        factor[0] = sqrt(vector_dot(m, jacobian, jacobian));
        return factor[0] > 0 && isfinite(factor[0]);
    }
    cblas_dsyrk(CblasColMajor, CblasUpper, CblasTrans, k, m, 1, jacobian, m, 0, factor, k);
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', k, factor, k) != 0)
        return false;
    for (size_t i = 0; i < k; i++) {
        const double *row = factor + i * k;
        if (!(row[i] > RANK_TOLERANCE * sqrt(vector_dot(i + 1, row, row))))
            return false;
    }
    return true;
}

static bool factorise(const struct manifold *manifold, struct linearisation *at)
{
    if (at->state == FACTOR_UNKNOWN)
        at->state = has_factor(manifold, at->jacobian, at->factor) ? FACTOR_READY : FACTOR_SINGULAR;
    return at->state == FACTOR_READY;
}

static void constraint(const struct manifold *manifold, const double *q, double *g)
{
    const struct implicit *self = manifold->data;
    self->equations.constraint(self->equations.context, q, g);
}

static void jacobian_times(const struct manifold *manifold, const double *q, const double *v,
                           double *out)
{
    const double *jacobian = linearise(manifold, q)->jacobian;
    for (size_t i = 0; i < manifold->constraints; i++)
        out[i] = vector_dot(manifold->size, jacobian + i * manifold->size, v);
}

static void add_normal(const struct manifold *manifold, const double *q, const double *mu,
                       double *v)
{
    const double *jacobian = linearise(manifold, q)->jacobian;
    for (size_t i = 0; i < manifold->constraints; i++)
        if (mu[i] != 0)
            vector_add(manifold->size, v, mu[i], jacobian + i * manifold->size);
}

/* With one right side, dpotrs spends longer on packing than these two substitutions take. */
static bool solve_normal(const struct manifold *manifold, const double *q, double *mu)
{
    const size_t k = manifold->constraints;
    struct linearisation *at = linearise(manifold, q);
    if (!factorise(manifold, at))
        return false;
    for (size_t i = 0; i < k; i++)
        mu[i] = (mu[i] - vector_dot(i, at->factor + i * k, mu)) / at->factor[i * k + i];
    for (size_t i = k; i-- > 0;) {
        mu[i] /= at->factor[i * k + i];
        vector_add(i, mu, -mu[i], at->factor + i * k);
    }
    return true;
}

/* The shortest move that would reach the manifold if g were linear with its Jacobian at `base`.
 * Returns its length, which does not depend on the units of g, or NaN. */
static double newton_move(const struct manifold *manifold, const double *base, const double *q,
                          double *move)
{
    const struct implicit *self = manifold->data;
    constraint(manifold, q, self->g);
    if (!solve_normal(manifold, base, self->g))
        return NAN;
    memset(move, 0, manifold->size * sizeof *move);
    add_normal(manifold, base, self->g, move);
    return sqrt(vector_dot(manifold->size, move, move));
}

/* Takes the largest of 1, 1/2, 1/4... of the move that brings q closer to the manifold. */
static bool descend(const struct manifold *manifold, double distance, double *q)
{
    const struct implicit *self = manifold->data;
    for (int halvings = 0; halvings < PROJECTION_HALVINGS; halvings++) {
        for (size_t j = 0; j < manifold->size; j++)
            self->trial[j] = q[j] - ldexp(self->move[j], -halvings);
        if (newton_move(manifold, q, self->trial, self->shifted) < distance) {
            memcpy(q, self->trial, manifold->size * sizeof *q);
            return true;
        }
    }
    return false;
}

/* Damped Gauss-Newton, which runs until rounding stops its progress. */
static bool project(const struct manifold *manifold, double *q)
{
    const struct implicit *self = manifold->data;
    for (int iteration = 0; iteration < PROJECTION_ITERATIONS; iteration++) {
        const double distance = newton_move(manifold, q, q, self->move);
        const double length = sqrt(vector_dot(manifold->size, q, q));
        if (distance <= 1e-15 * length)
            return true;
        if (!descend(manifold, distance, q))
            return distance <= 1e-11 * fmax(length, 1);
    }
    return false;
}

static void destroy(struct manifold *manifold)
{
    free(manifold->data);
}

static const struct manifold_type implicit_type = {
    .name = "implicit",
    .constraint = constraint,
    .jacobian_times = jacobian_times,
    .add_normal = add_normal,
    .solve_normal = solve_normal,
    .project = project,
    .destroy = destroy,
};

bool manifold_is_implicit(const struct manifold *manifold)
{
    return manifold->type == &implicit_type;
}

const double *implicit_jacobian(const struct manifold *manifold, const double *q)
{
    return linearise(manifold, q)->jacobian;
}

double implicit_log_stretch(const struct manifold *manifold, const double *q)
{
    struct linearisation *at = linearise(manifold, q);
    if (!factorise(manifold, at))
        return NAN;
    double sum = 0;
    for (size_t i = 0; i < manifold->constraints; i++)
        sum += log(at->factor[i * manifold->constraints + i]);
    return sum;
}

/* The gradient is the sum over i of H_i w_i, where H_i is the Hessian of g_i and w_i is row i of
 * (G G^T)^-1 G. Each product is the derivative of row i of G along w_i. */
void implicit_subtract_stretch_gradient(const struct manifold *manifold, const double *q,
                                        double *gradient)
{
    const struct implicit *self = manifold->data;
    const size_t k = manifold->constraints, m = manifold->size;
    const double *jacobian = implicit_jacobian(manifold, q);
    const double reach = 1e-8 * fmax(sqrt(vector_dot(m, q, q) / m), 1e-3);
    for (size_t i = 0; i < k; i++) {
        memset(self->g, 0, k * sizeof *self->g);
        memset(self->move, 0, m * sizeof *self->move);
        self->g[i] = 1;
        if (!solve_normal(manifold, q, self->g)) {
            gradient[0] = NAN;
            return;
        }
        add_normal(manifold, q, self->g, self->move);
        const double h = reach / sqrt(vector_dot(m, self->move, self->move));
        vector_combine(m, q, h, self->move, self->trial);
        self->equations.jacobian(self->equations.context, self->trial, self->shifted);
        for (size_t j = i * m; j < (i + 1) * m; j++)
            gradient[j - i * m] -= (self->shifted[j] - jacobian[j]) / h;
    }
}

enum status manifold_implicit(struct manifold *manifold, const struct implicit_equations *equations,
                              struct error *error)
{
    const size_t k = equations->constraints, m = equations->size;
    if (k == 0 || k >= m)
        return BAD_INPUT(error,
                         "there are %zu constraints on %zu coordinates; there must be at least "
                         "one, and fewer than the coordinates",
                         k, m);
    const size_t doubles = 2 * (m + k * m + k * k) + k + 2 * m + k * m;
    struct implicit *self = memory_allocate(1, sizeof *self + doubles * sizeof(double));
    if (!self)
        return OUT_OF_MEMORY(error);
    self->equations = *equations;
    double *next = self->storage;
    for (size_t i = 0; i < 2; i++, next += m + k * m + k * k)
        self->kept[i] = (struct linearisation){next, next + m, .factor = next + m + k * m};
    self->g = next;
    self->move = self->g + k;
    self->trial = self->move + m;
    self->shifted = self->trial + m;
    *manifold = (struct manifold){&implicit_type, m, k, m, .data = self};
    return STATUS_OK;
}
