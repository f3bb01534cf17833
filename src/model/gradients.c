#include "model/gradients.h"

#include "base/memory.h"
#include "base/vector.h"
#include "model/differences.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Loose enough for a force in single precision. */
#define TOLERANCE 1e-3

/* The log prior or the log likelihood. */
struct term {
    const char *name;
    double (*value)(const struct model *model, const double *q);
    double *gradient;
    size_t wrong; /* coordinates */
    const struct block *worst_block;
    size_t worst_index;
    double worst_slope, worst_error;
};

struct probe {
    const struct model *model;
    const double *q;
    double *moved, *direction, *multipliers;
    uint32_t *order;
};

static double prior_value(const struct model *model, const double *q)
{
    return model->type->log_prior(model, q, NULL);
}

static double value_along(const struct probe *probe, const struct term *term, double distance,
                          bool is_projected)
{
    const struct space *space = &probe->model->space;
    for (size_t j = 0; j < space->size; j++)
        probe->moved[j] = probe->q[j] + distance * probe->direction[j];
    if (is_projected && !space_project(space, probe->moved))
        return NAN;
    return term->value(probe->model, probe->moved);
}

/* Along `probe->direction`. `*slope` is the first difference that is finite, or NaN. */
static bool agrees(const struct probe *probe, const struct term *term, const struct block *block,
                   bool is_projected, double *slope)
{
    const size_t size = block->manifold.size;
    const double *gradient = term->gradient + block->offset;
    const double given = cblas_ddot(size, gradient, 1, probe->direction + block->offset, 1);
    const double typical = cblas_dnrm2(size, gradient, 1) / sqrt(size);
    *slope = NAN;
    for (int attempt = 0; attempt < DIFFERENCE_STEPS; attempt++) {
        const double step = difference_step(attempt, &block->manifold, probe->q + block->offset);
        const double behind = value_along(probe, term, -step, is_projected);
        const double ahead = value_along(probe, term, step, is_projected);
        const struct difference difference = difference_of(attempt, step, behind, ahead);
        if (isnan(*slope) && isfinite(difference.slope))
            *slope = difference.slope;
        if (difference_agrees(difference, given, typical, TOLERANCE))
            return true;
    }
    return false;
}

/* False if the density is not finite on both sides of the point, so that nothing can be said. */
static bool test_coordinate(const struct probe *probe, struct term *term, const struct block *block,
                            size_t index)
{
    const struct space *space = &probe->model->space;
    memset(probe->direction, 0, space->size * sizeof *probe->direction);
    probe->direction[block->offset + index] = 1;
    double slope, tangent_slope = NAN;
    if (agrees(probe, term, block, false, &slope))
        return true;
    if (block->manifold.constraints &&
        space_make_tangent(space, probe->q, probe->direction, probe->multipliers) &&
        agrees(probe, term, block, true, &tangent_slope))
        return true;
    if (isnan(slope) && isnan(tangent_slope))
        return false;
    const double size = fabs(slope - term->gradient[block->offset + index]);
    if (term->wrong++ == 0 || size > term->worst_error) {
        term->worst_block = block;
        term->worst_index = index;
        term->worst_slope = slope;
        term->worst_error = size;
    }
    return true;
}

static enum status require_finite(const struct space *space, const struct term *term,
                                  struct error *error)
{
    for (const struct block *block = space->blocks; block < space->blocks + space->count; block++)
        for (size_t j = 0; j < block->manifold.size; j++)
            if (!isfinite(term->gradient[block->offset + j]))
                return BAD_INPUT(error, "the gradient of the %s is %g at %s", term->name,
                                 term->gradient[block->offset + j], coordinate_name(block, j).text);
    return STATUS_OK;
}

static enum status judge(const struct term *term, struct error *error)
{
    if (!term->wrong)
        return STATUS_OK;
    const struct block *block = term->worst_block;
    return BAD_INPUT(error,
                     "the gradient of the %s is wrong at %s: the model gives %.8g, but finite "
                     "differences give %.8g (%zu wrong in all)",
                     term->name, coordinate_name(block, term->worst_index).text,
                     term->gradient[block->offset + term->worst_index], term->worst_slope,
                     term->wrong);
}

static size_t sweep(const struct probe *probe, struct term terms[2], double seconds)
{
    const struct space *space = &probe->model->space;
    const clock_t began = clock();
    size_t tested = 0;
    for (size_t turn = 0, visited = 0; visited < space->size; turn++) {
        for (size_t b = 0; b < space->count; b++) {
            const struct block *block = &space->blocks[b];
            if (turn >= block->manifold.size)
                continue;
            const size_t index = probe->order[block->offset + turn];
            const bool has_prior = test_coordinate(probe, &terms[0], block, index);
            tested += test_coordinate(probe, &terms[1], block, index) && has_prior;
            visited++;
        }
        if ((double)(clock() - began) > seconds * CLOCKS_PER_SEC)
            break;
    }
    return tested;
}

static double steering_error(const struct probe *probe, const double *exact)
{
    const struct model *model = probe->model;
    const size_t m = model->space.size;
    if (!model->type->exact_gradient)
        return 0;
    model->type->likelihood_gradient(model, probe->q, probe->moved);
    return sqrt(vector_squared_distance(m, exact, probe->moved) / vector_dot(m, exact, exact));
}

static enum status test_terms(const struct probe *probe, struct term terms[2], double seconds,
                              struct gradient_findings *findings, struct error *error)
{
    const struct model *model = probe->model;
    const double before[] = {model->type->log_prior(model, probe->q, terms[0].gradient),
                             model->type->log_likelihood(model, probe->q)};
    if (model->type->exact_gradient)
        model->type->exact_gradient(model, probe->q, terms[1].gradient);
    else
        model->type->likelihood_gradient(model, probe->q, terms[1].gradient);
    for (int t = 0; t < 2; t++)
        TRY(require_finite(&model->space, &terms[t], error));
    findings->tested = sweep(probe, terms, seconds);
    for (int t = 0; t < 2; t++) {
        const double after = terms[t].value(model, probe->q);
        if (fabs(after - before[t]) > 1e-9 * (1 + fabs(before[t])))
            return BAD_INPUT(error,
                             "the %s gave %.12g and then %.12g at one point: it must depend on the "
                             "state alone, with or without a gradient",
                             terms[t].name, before[t], after);
        TRY(judge(&terms[t], error));
    }
    findings->steering_error = steering_error(probe, terms[1].gradient);
    return STATUS_OK;
}

enum status gradients_test(const struct model *model, const double *q, struct random *random,
                           double seconds, struct gradient_findings *findings, struct error *error)
{
    const struct space *space = &model->space;
    const size_t m = space->size;
    double *work = doubles_allocate(4 * m + space->constraints);
    uint32_t *order = memory_allocate(m, sizeof *order);
    enum status status = work && order ? STATUS_OK : OUT_OF_MEMORY(error);
    if (status == STATUS_OK) {
        for (size_t b = 0; b < space->count; b++)
            random_permutation(random, space->blocks[b].manifold.size,
                               order + space->blocks[b].offset);
        struct term terms[] = {
            {"log prior", prior_value, .gradient = work},
            {"log likelihood", model->type->log_likelihood, .gradient = work + m},
        };
        const struct probe probe = {model, q, work + 2 * m, work + 3 * m, work + 4 * m, order};
        status = test_terms(&probe, terms, seconds, findings, error);
    }
    free(work);
    free(order);
    return status;
}
