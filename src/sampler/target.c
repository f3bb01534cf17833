#include "sampler/target.h"

#include "base/memory.h"
#include "base/vector.h"

#include <math.h>

size_t state_length(const struct model *model)
{
    return sizeof(struct state) / sizeof(double) + 2 * model->space.size;
}

struct state *state_allocate(const struct model *model)
{
    return memory_allocate(state_length(model), sizeof(double));
}

double state_log_likelihood(const struct model *model, const double *q)
{
    const double value = model->type->log_likelihood(model, q);
    return isfinite(value) ? value : -INFINITY;
}

void state_evaluate(struct state *state, const struct model *model)
{
    state->log_likelihood = state_log_likelihood(model, state->values);
    model->type->likelihood_gradient(model, state->values, state->values + model->space.size);
}

/* A term with no weight is left out, because it may be infinite. */
static double prior_weight(const struct target *target)
{
    return target->reference ? target->beta : 1;
}

double target_potential(const struct target *target, const double *q, double log_likelihood)
{
    const struct model *model = target->model;
    const double weight = prior_weight(target);
    double log_density = target->beta > 0 ? target->beta * log_likelihood : 0;
    if (weight > 0)
        log_density += weight * model->type->log_prior(model, q, NULL);
    if (weight < 1)
        log_density += (1 - weight) * mixture_log_density(target->reference, q, NULL);
    return -log_density;
}

double target_tempered_term(const struct target *target, const struct state *state)
{
    const struct model *model = target->model;
    double term = -state->log_likelihood;
    if (target->reference)
        term += mixture_log_density(target->reference, state->values, NULL) -
                (model->type->log_prior(model, state->values, NULL) + model->log_prior_constant);
    return isfinite(term) ? term : INFINITY;
}

void target_force(const struct target *target, const double *q, const double *likelihood_gradient,
                  double *work, double *force)
{
    const struct model *model = target->model;
    const size_t size = model->space.size;
    const double weight = prior_weight(target);
    if (weight > 0)
        model->type->log_prior(model, q, force);
    else
        vector_clear(size, force);
    if (weight < 1) {
        mixture_log_density(target->reference, q, work);
        vector_scale(size, weight, force);
        vector_add(size, force, 1 - weight, work);
    }
    if (target->beta > 0)
        vector_add(size, force, target->beta, likelihood_gradient);
}

bool target_has_exact_draws(const struct target *target)
{
    return target->beta == 0 && (target->reference || target->model->type->draw_prior);
}

void target_draw(const struct target *target, struct random *random, struct state *state)
{
    const struct model *model = target->model;
    if (target->reference)
        mixture_draw(target->reference, random, state->values);
    else
        model->type->draw_prior(model, random, state->values);
    state_evaluate(state, model);
}
