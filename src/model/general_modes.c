/* The general family of parts. Form 0 is the general reference: uniform on compact blocks, and
 * Gaussian with independent coordinates on flat ones. The other forms replace the first by a law
 * around a point, or the second by one Gaussian over all flat blocks, or both.
 *
 * The parameters are the form, the reference's, each compact block's law, and that Gaussian's. */
#include "base/memory.h"
#include "base/vector.h"
#include "model/frame_law.h"
#include "model/gaussian.h"
#include "model/mode_family.h"
#include "model/reference.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    IS_LOCAL = 1,
    IS_DENSE = 2,
    FORMS = 4,
    /* The search has too few draws for a larger covariance. */
    LARGEST_DENSE = 120,
};

static const struct block *end_of(const struct model *model)
{
    return model->space.blocks + model->space.count;
}

struct offsets {
    size_t frames, gaussian;
    size_t order; /* of the Gaussian; 0 if there can be none */
};

static struct offsets offsets_of(const struct model *model)
{
    struct offsets at = {.frames = 1 + reference_family_of(model)->size(model)};
    at.gaussian = at.frames;
    for (const struct block *b = model->space.blocks; b < end_of(model); b++) {
        if (b->manifold.type->is_flat)
            at.order += b->manifold.size;
        else
            at.gaussian += frame_law_size(&b->manifold);
    }
    if (at.order < 2 || at.order > LARGEST_DENSE)
        at.order = 0;
    return at;
}

static size_t form_count(const struct model *model)
{
    (void)model;
    return FORMS;
}

static size_t size(const struct model *model)
{
    const struct offsets at = offsets_of(model);
    return at.gaussian + gaussian_size(at.order);
}

static void gather_flat(const struct model *model, const double *q, double *x)
{
    for (const struct block *b = model->space.blocks; b < end_of(model); b++)
        if (b->manifold.type->is_flat)
            x = mempcpy(x, q + b->offset, b->manifold.size * sizeof *x);
}

static void scatter_flat(const struct model *model, const double *x, double *q)
{
    for (const struct block *b = model->space.blocks; b < end_of(model); b++)
        if (b->manifold.type->is_flat) {
            vector_copy(b->manifold.size, x, q + b->offset);
            x += b->manifold.size;
        }
}

static void fit_reference(const struct model *model, const double *draws, size_t count,
                          double *parameters, double *work)
{
    const struct reference_family *family = reference_family_of(model);
    const size_t length = family->size(model);
    double *means = work + length;
    for (size_t t = 0; t < count; t++) {
        family->statistics(model, draws + t * model->space.size, work);
        vector_add(length, means, 1 / (double)count, work);
    }
    family->fit(model, means, parameters);
}

/* The draws of an affine block have no spread across its plane. They are given one, which does not
 * change the law within the plane, and whose peak density is returned, in logs. */
static double spread_across(const struct manifold *plane, double *covariance, size_t order)
{
    double variance = 0, unit[LARGEST_DENSE] = {0}, normal[LARGEST_DENSE];
    for (size_t i = 0; i < plane->size; i++)
        variance += covariance[i * order + i] / (double)plane->size;
    for (size_t c = 0; c < plane->constraints; c++) {
        vector_clear(plane->size, normal);
        unit[c] = 1;
        plane->type->add_normal(plane, NULL, unit, normal);
        unit[c] = 0;
        for (size_t i = 0; i < plane->size; i++)
            vector_add(i + 1, covariance + i * order, variance * normal[i], normal);
    }
    return plane->constraints ? -(double)plane->constraints * log(2 * M_PI * variance) / 2 : 0;
}

static bool fit_gaussian(const struct model *model, size_t order, const double *draws, size_t count,
                         double *parameters, double *work)
{
    if (order == 0 || !gaussian_can_be_full(order, count))
        return false;
    for (size_t t = 0; t < count; t++)
        gather_flat(model, draws + t * model->space.size, work + t * order);
    gaussian_take_moments(order, work, count, parameters);
    double *corner = gaussian_covariance(order, parameters), across = 0;
    for (const struct block *b = model->space.blocks; b < end_of(model); b++)
        if (b->manifold.type->is_flat) {
            across += spread_across(&b->manifold, corner, order);
            corner += b->manifold.size * (order + 1);
        }
    const bool is_fitted = gaussian_factorise(order, parameters);
    parameters[0] -= across;
    return is_fitted;
}

static bool fit_frames(const struct model *model, const double *draws, size_t count, double *law)
{
    bool is_fitted = false;
    for (const struct block *b = model->space.blocks; b < end_of(model); b++)
        if (!b->manifold.type->is_flat) {
            is_fitted =
                frame_law_fit(&b->manifold, draws + b->offset, model->space.size, count, law);
            if (!is_fitted)
                break;
            law += frame_law_size(&b->manifold);
        }
    return is_fitted;
}

static bool fit(const struct model *model, size_t form, const double *draws, size_t count,
                double *parameters)
{
    const struct offsets at = offsets_of(model);
    double *work = doubles_allocate(2 * at.frames + count * at.order);
    if (!work)
        return false;
    parameters[0] = (double)form;
    fit_reference(model, draws, count, parameters + 1, work);
    const bool is_fitted =
        (!(form & IS_LOCAL) || fit_frames(model, draws, count, parameters + at.frames)) &&
        (!(form & IS_DENSE) ||
         fit_gaussian(model, at.order, draws, count, parameters + at.gaussian, work));
    free(work);
    return is_fitted;
}

static double log_density(const struct model *model, const double *parameters, const double *q,
                          double wanted_above, double *gradient, double *work)
{
    const struct offsets at = offsets_of(model);
    const size_t form = (size_t)parameters[0];
    double sum;
    if (wanted_above == INFINITY)
        gradient = NULL;
    if (form & IS_DENSE) {
        gather_flat(model, q, work);
        sum = gaussian_log_density(at.order, parameters + at.gaussian, work);
        if (gradient) {
            gaussian_gradient(at.order, parameters + at.gaussian, work);
            vector_clear(model->space.size, gradient);
            scatter_flat(model, work, gradient);
        }
    } else {
        sum = reference_family_of(model)->log_density(model, parameters + 1, q, gradient);
    }
    const double *law = parameters + at.frames;
    for (const struct block *b = model->space.blocks; b < end_of(model); b++)
        if (form & IS_LOCAL && !b->manifold.type->is_flat) {
            sum += frame_law_log_density(&b->manifold, law, q + b->offset,
                                         gradient ? gradient + b->offset : NULL);
            law += frame_law_size(&b->manifold);
        }
    return sum;
}

static void draw(const struct model *model, const double *parameters, struct random *random,
                 double *q, double *work)
{
    const struct offsets at = offsets_of(model);
    const size_t form = (size_t)parameters[0];
    reference_family_of(model)->draw(model, parameters + 1, random, q);
    if (form & IS_DENSE) {
        random_normals(random, at.order, work);
        gaussian_colour(at.order, parameters + at.gaussian, work);
        scatter_flat(model, work, q);
    }
    const double *law = parameters + at.frames;
    for (const struct block *b = model->space.blocks; b < end_of(model); b++) {
        if (b->manifold.type->is_flat) {
            b->manifold.type->project(&b->manifold, q + b->offset);
        } else if (form & IS_LOCAL) {
            frame_law_draw(&b->manifold, law, random, q + b->offset, work);
            law += frame_law_size(&b->manifold);
        }
    }
}

/* Signs are the commonest source of modes. One column of one block changes its sign. */
static void vary(const struct model *model, struct random *random, double *q)
{
    const struct block *block = &model->space.blocks[random_below(random, model->space.count)];
    const size_t n = block->manifold.rows;
    vector_scale(n, -1, q + block->offset + n * random_below(random, block->manifold.size / n));
}

/* The spreads of single coordinates overlook their correlations, which may be strong. */
const struct mode_family general_modes = {.vary = vary,
                                          .form_count = form_count,
                                          .size = size,
                                          .fit = fit,
                                          .log_density = log_density,
                                          .draw = draw,
                                          .volume_slack = 4};

const struct mode_family *mode_family_of(const struct model *model)
{
    if (model->type->modes)
        return model->type->modes;
    return !model->type->reference && reference_family_of(model) ? &general_modes : NULL;
}
