#include "sampler/reflection.h"

#include "base/vector.h"

#include <math.h>

/* Each try is made half of the time, or a chain that accepted them all would keep in step with the
 * scans. A ladder has no other way between the components if its colder rungs refuse, so the hot
 * end tries harder. */
enum {
    TRIES = 2,
    HOT_TRIES = 16,
};

/* X <- X (I - 2 v v^T), which is its own inverse. Half of the time v is an axis, since a model is
 * often blind to the sign of a column. */
static void reflect(size_t n, struct random *random, double *v, double *image, double *x)
{
    if (random_bits(random) & 1) {
        vector_scale(n, -1, x + n * random_below(random, n));
        return;
    }
    random_normals(random, n, v);
    const double square = vector_dot(n, v, v);
    vector_clear(n, image);
    for (size_t j = 0; j < n; j++)
        vector_add(n, image, v[j], x + j * n);
    for (size_t j = 0; j < n; j++)
        vector_add(n, x + j * n, -2 * v[j] / square, image);
}

static double try_reflection(struct trajectory *trajectory, const struct target *target,
                             const struct block *block, struct random *random, struct state *state)
{
    double *q = trajectory->point.q;
    vector_copy(trajectory->size, state->values, q);
    reflect(block->manifold.rows, random, trajectory->work, trajectory->point.p, q + block->offset);
    const double log_likelihood = target->beta > 0 ? state_log_likelihood(target->model, q) : 0;
    const double rise = target_potential(target, q, log_likelihood) -
                        target_potential(target, state->values, state->log_likelihood);
    if (!isfinite(rise) || log(random_uniform(random)) >= -rise)
        return 0;
    vector_copy(trajectory->size, q, state->values);
    state_evaluate(state, target->model);
    return rise;
}

double reflect_blocks(struct trajectory *trajectory, const struct target *target,
                      struct random *random, struct state *state)
{
    const struct space *space = &target->model->space;
    double rise = 0;
    for (const struct block *b = space->blocks; b < space->blocks + space->count; b++) {
        if (!manifold_is_orthogonal_group(&b->manifold))
            continue;
        for (int tries = target->beta > 0 ? TRIES : HOT_TRIES; tries > 0; tries--)
            if (random_bits(random) & 1)
                rise += try_reflection(trajectory, target, b, random, state);
    }
    return rise;
}
