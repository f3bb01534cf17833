#include "model/mixture.h"

#include "base/vector.h"

#include <math.h>

/* A part this far below the others, in logs, is left out of the gradient. */
#define FAINT 12

size_t mixture_work_size(const struct model *model)
{
    const struct mode_family *family = mode_family_of(model);
    return model->space.size + (family ? family->size(model) : 0);
}

struct mixture mixture_of_one(const struct model *model, enum part_kind kind,
                              const double *parameters, double *work)
{
    return (struct mixture){model, {{kind, parameters, 0}}, 1, work};
}

static double part_log_density(const struct mixture *mixture, const struct part *part,
                               const double *q, double wanted_above, double *gradient)
{
    const struct model *model = mixture->model;
    if (part->kind == PART_OF_MODE)
        return mode_family_of(model)->log_density(model, part->parameters, q, wanted_above,
                                                  gradient, mixture->work + model->space.size);
    if (wanted_above == INFINITY)
        gradient = NULL;
    if (part->kind == PART_REFERENCE)
        return reference_family_of(model)->log_density(model, part->parameters, q, gradient);
    return model->type->log_prior(model, q, gradient) + model->log_prior_constant;
}

double mixture_log_density(const struct mixture *mixture, const double *q, double *gradient)
{
    const size_t size = mixture->model->space.size;
    double total = -INFINITY;
    for (const struct part *part = mixture->parts; part < mixture->parts + mixture->count; part++) {
        const bool is_first = total == -INFINITY;
        const double least = gradient ? total - FAINT - part->log_weight : INFINITY;
        const double own =
            part_log_density(mixture, part, q, least, is_first ? gradient : mixture->work);
        if (!(own > -INFINITY))
            continue;
        const double term = own + part->log_weight;
        total = is_first ? term : fmax(total, term) + log1p(exp(-fabs(total - term)));
        if (gradient && !is_first && own > least) {
            const double share = exp(term - total);
            vector_scale(size, 1 - share, gradient);
            vector_add(size, gradient, share, mixture->work);
        }
    }
    if (gradient && total == -INFINITY)
        vector_clear(size, gradient);
    return total;
}

void mixture_draw(const struct mixture *mixture, struct random *random, double *q)
{
    const struct model *model = mixture->model;
    const struct part *part = mixture->parts, *last = part + mixture->count - 1;
    for (double left = part < last ? random_uniform(random) : 0; part < last; part++) {
        left -= exp(part->log_weight);
        if (left < 0)
            break;
    }
    if (part->kind == PART_OF_MODE)
        mode_family_of(model)->draw(model, part->parameters, random, q, mixture->work);
    else if (part->kind == PART_REFERENCE)
        reference_family_of(model)->draw(model, part->parameters, random, q);
    else
        model->type->draw_prior(model, random, q);
}
