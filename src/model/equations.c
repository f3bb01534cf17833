#include "model/equations.h"

#include "base/memory.h"
#include "manifold/implicit.h"
#include "model/differences.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define POINTS 4
#define TOLERANCE 1e-5

struct probe {
    const struct block *block;
    double *x, *behind, *ahead, *typical, *slopes, *agreed;
    const double *jacobian;
};

/* Returns the first row that agrees at no step, or the number of rows. An entry whose differences
 * are not finite cannot be judged. */
static size_t test_column(const struct probe *probe, size_t column)
{
    const struct manifold *manifold = &probe->block->manifold;
    const size_t k = manifold->constraints;
    const double saved = probe->x[column];
    size_t wrong = 0;
    memset(probe->agreed, 0, k * sizeof *probe->agreed);
    for (int attempt = 0; attempt < DIFFERENCE_STEPS && wrong < k; attempt++) {
        const double step = difference_step(attempt, manifold, probe->x);
        probe->x[column] = saved - step;
        manifold->type->constraint(manifold, probe->x, probe->behind);
        probe->x[column] = saved + step;
        manifold->type->constraint(manifold, probe->x, probe->ahead);
        probe->x[column] = saved;
        for (size_t i = 0; i < k; i++) {
            const struct difference d =
                difference_of(attempt, step, probe->behind[i], probe->ahead[i]);
            const double given = probe->jacobian[i * manifold->size + column];
            if (attempt == 0)
                probe->slopes[i] = d.slope;
            probe->agreed[i] += !isfinite(probe->slopes[i]) ||
                                difference_agrees(d, given, probe->typical[i], TOLERANCE);
        }
        while (wrong < k && probe->agreed[wrong] > 0)
            wrong++;
    }
    return wrong;
}

static enum status test_columns(const struct probe *probe, struct error *error)
{
    const size_t k = probe->block->manifold.constraints, m = probe->block->manifold.size;
    for (size_t i = 0; i < k; i++) {
        const double length = cblas_dnrm2(m, probe->jacobian + i * m, 1);
        probe->typical[i] = isfinite(length) ? length : 0;
    }
    for (size_t j = 0; j < m; j++) {
        const size_t i = test_column(probe, j);
        if (i < k)
            return BAD_INPUT(error,
                             "the Jacobian is wrong for constraint %zu at %s: the model gives "
                             "%.8g, but finite differences give %.8g",
                             i, coordinate_name(probe->block, j).text, probe->jacobian[i * m + j],
                             probe->slopes[i]);
    }
    return STATUS_OK;
}

static enum status test_jacobian(const struct block *block, const double *x, struct error *error)
{
    const size_t k = block->manifold.constraints, m = block->manifold.size;
    double *work = doubles_allocate(5 * k + m);
    if (!work)
        return OUT_OF_MEMORY(error);
    const struct probe probe = {
        .block = block,
        .behind = work,
        .ahead = work + k,
        .typical = work + 2 * k,
        .slopes = work + 3 * k,
        .agreed = work + 4 * k,
        .x = memcpy(work + 5 * k, x, m * sizeof *x),
        .jacobian = implicit_jacobian(&block->manifold, x),
    };
    const enum status status = test_columns(&probe, error);
    free(work);
    return status;
}

enum status equations_test_at(const struct space *space, const double *q, struct error *error)
{
    for (const struct block *block = space->blocks; block < space->blocks + space->count; block++)
        if (manifold_is_implicit(&block->manifold))
            TRY(test_jacobian(block, q + block->offset, error));
    return STATUS_OK;
}

/* Where g has a double root, as (|x|^2 - 1)^2 has, the Jacobian is only rounding error, and a tiny
 * move makes it many times larger. This moves `x`. */
static bool is_degenerate(const struct manifold *manifold, struct random *random, double *x)
{
    const double *jacobian = implicit_jacobian(manifold, x);
    if (!isfinite(cblas_dnrm2(manifold->constraints * manifold->size, jacobian, 1)))
        return false;
    const double here = implicit_log_stretch(manifold, x);
    const double step = difference_step(0, manifold, x);
    for (size_t j = 0; j < manifold->size; j++)
        x[j] += step * random_normal(random);
    return isnan(here) || implicit_log_stretch(manifold, x) > here + log(10);
}

/* `q` has room for two states. */
static enum status test_block(const struct model *model, const struct block *block, double *q,
                              struct error *error)
{
    const struct manifold *manifold = &block->manifold;
    double *x = q + block->offset, *projected = q + model->space.size;
    int degenerate = 0;
    for (int point = 0; point < POINTS; point++) {
        struct random random = random_stream(0, RANDOM_CHECK, 0, 0, point);
        if (model->type->start)
            TRY(model->type->start(model, &random, q, error));
        else if (model->type->draw_prior)
            model->type->draw_prior(model, &random, q);
        else
            random_normals(&random, model->space.size, q);
        /* A wrong Jacobian may well keep the projection from working. */
        memcpy(projected, x, manifold->size * sizeof *x);
        double *at = manifold->type->project(manifold, projected) ? projected : x;
        TRY(test_jacobian(block, at, error));
        degenerate += is_degenerate(manifold, &random, at);
    }
    if (degenerate == POINTS)
        return BAD_INPUT(error,
                         "the constraints of '%s' are rank-deficient at every point tried: one "
                         "follows from the others or contradicts them, or its gradient is 0 where "
                         "it holds",
                         block->name);
    return STATUS_OK;
}

enum status equations_test(const struct model *model, struct error *error)
{
    double *q = doubles_allocate(2 * model->space.size);
    enum status status = q ? STATUS_OK : OUT_OF_MEMORY(error);
    for (size_t b = 0; b < model->space.count && status == STATUS_OK; b++)
        if (manifold_is_implicit(&model->space.blocks[b].manifold))
            status = test_block(model, &model->space.blocks[b], q, error);
    free(q);
    return status;
}
