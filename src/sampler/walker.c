#include "sampler/walker.h"

#include "base/memory.h"
#include "base/vector.h"

#include <math.h>
#include <stdlib.h>

/* As a share of a step. The outer kicks are then (3 - sqrt 3) / 6 of the pair, which Blanes, Casas
 * and Sanz-Serna (2014) give for a small energy error on Gaussians of any stable frequency. */
#define MOVED_KICK 0.07735

enum status walker_create(struct walker *walker, const struct model *model, bool has_dense_field,
                          struct error *error)
{
    const size_t size = model->space.size;
    *walker = (struct walker){
        .point = {doubles_allocate(size), doubles_allocate(size), doubles_allocate(size)},
        .size = size,
        .gradient = doubles_allocate(size),
        .work = doubles_allocate(size),
    };
    if (!walker->point.q || !walker->point.p || !walker->point.force || !walker->gradient ||
        !walker->work)
        return OUT_OF_MEMORY(error);
    return integrator_create(&walker->integrator, &model->space, has_dense_field, error);
}

void walker_free(struct walker *walker)
{
    integrator_free(walker->integrator);
    free(walker->point.q);
    free(walker->point.p);
    free(walker->point.force);
    free(walker->gradient);
    free(walker->work);
    *walker = (struct walker){0};
}

static void combine_force(struct walker *walker, const double *q, const double *gradient,
                          double *force)
{
    if (walker->mechanics.is_blind)
        vector_clear(walker->size, force);
    else
        target_force(&walker->mechanics.target, q, gradient, walker->work, force);
}

static void find_force(void *context, const double *q, double *force)
{
    struct walker *walker = context;
    const struct model *model = walker->mechanics.target.model;
    if (!walker->mechanics.is_blind)
        model->type->likelihood_gradient(model, q, walker->gradient);
    combine_force(walker, q, walker->gradient, force);
}

static enum outcome hamiltonian(const struct walker *walker, double *energy)
{
    const struct phase_point *point = &walker->point;
    *energy = target_potential(&walker->mechanics.target, point->q, walker->log_likelihood) +
              vector_dot(walker->size, point->p, point->p) / 2;
    return isfinite(*energy) ? OUTCOME_OK : OUTCOME_NOT_FINITE;
}

enum outcome walker_begin(struct walker *walker, const struct mechanics *mechanics,
                          const struct state *state, struct random *random, double *energy)
{
    struct phase_point *point = &walker->point;
    walker->mechanics = *mechanics;
    walker->steps = 0;
    walker->log_likelihood = state->log_likelihood;
    vector_copy(walker->size, state->values, point->q);
    combine_force(walker, point->q, state->values + walker->size, point->force);
    const enum outcome drawn =
        integrator_draw_momentum(walker->integrator, random, point->q, point->p);
    const enum outcome measured = hamiltonian(walker, energy);
    if (drawn != OUTCOME_OK || measured != OUTCOME_OK)
        return drawn != OUTCOME_OK ? drawn : measured;
    return integrator_make_tangent(walker->integrator, point->q, point->force);
}

static void kick(struct walker *walker, double steps)
{
    const struct mechanics *mechanics = &walker->mechanics;
    const struct space *space = &mechanics->target.model->space;
    for (size_t b = 0; b < space->count; b++) {
        const size_t at = space->blocks[b].offset;
        vector_add(space->blocks[b].manifold.size, walker->point.p + at,
                   steps * mechanics->step_size * mechanics->scales[b], walker->point.force + at);
    }
}

enum outcome walker_step(struct walker *walker, int direction)
{
    const struct dynamics dynamics = {
        .field = walker->mechanics.field,
        .scales = walker->mechanics.scales,
        .step_size = walker->mechanics.step_size,
        .force = find_force,
        .context = walker,
        .skips_return_check = walker->skips_return_check,
    };
    const bool is_paired = walker->mechanics.pairs_steps, is_first = walker->steps++ % 2 == 0;
    if (is_paired && is_first)
        kick(walker, -direction * MOVED_KICK);
    const enum outcome outcome =
        integrator_step(walker->integrator, &dynamics, direction, &walker->point);
    if (is_paired)
        kick(walker, (is_first ? 2 : -1) * direction * MOVED_KICK);
    return outcome;
}

enum outcome walker_energy(struct walker *walker, double *energy)
{
    walker->log_likelihood = state_log_likelihood(walker->mechanics.target.model, walker->point.q);
    return hamiltonian(walker, energy);
}

void walker_settle(struct walker *walker, struct state *state)
{
    const struct model *model = walker->mechanics.target.model;
    if (walker->mechanics.is_blind)
        model->type->likelihood_gradient(model, walker->point.q, walker->gradient);
    state->log_likelihood = walker->log_likelihood;
    vector_copy(walker->size, walker->point.q, state->values);
    vector_copy(walker->size, walker->gradient, state->values + walker->size);
}
