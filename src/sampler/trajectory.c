#include "sampler/trajectory.h"

#include "base/memory.h"
#include "base/threads.h"
#include "base/vector.h"

#include <math.h>
#include <stdlib.h>

enum status trajectory_create(struct trajectory *trajectory, const struct model *model,
                              const struct block *scaled_frame, bool has_dense_field,
                              struct error *error)
{
    const size_t size = model->space.size;
    *trajectory = (struct trajectory){
        .point = {doubles_allocate(size), doubles_allocate(size), doubles_allocate(size)},
        .size = size,
        .gradient = doubles_allocate(size),
        .work = doubles_allocate(size),
        .first = {.velocity = doubles_allocate(size), .change = doubles_allocate(size)},
        .kept_momentum = doubles_allocate(size),
        .spare = state_allocate(model),
    };
    if (!trajectory->point.q || !trajectory->point.p || !trajectory->point.force ||
        !trajectory->gradient || !trajectory->work || !trajectory->first.velocity ||
        !trajectory->first.change || !trajectory->kept_momentum || !trajectory->spare)
        return OUT_OF_MEMORY(error);
    TRY(stretching_create(&trajectory->stretching, &model->space, scaled_frame, error));
    return integrator_create(&trajectory->integrator, &trajectory->stretching.space,
                             has_dense_field, error);
}

void trajectory_free(struct trajectory *trajectory)
{
    integrator_free(trajectory->integrator);
    stretching_free(&trajectory->stretching);
    free(trajectory->point.q);
    free(trajectory->point.p);
    free(trajectory->point.force);
    free(trajectory->gradient);
    free(trajectory->work);
    free(trajectory->first.velocity);
    free(trajectory->first.change);
    free(trajectory->kept_momentum);
    free(trajectory->spare);
    *trajectory = (struct trajectory){0};
}

static void combine_force(struct trajectory *trajectory, const double *x, const double *gradient,
                          double *force)
{
    if (trajectory->mechanics.is_blind) {
        vector_clear(trajectory->size, force);
        return;
    }
    target_force(&trajectory->mechanics.target, trajectory->point.q, gradient, trajectory->work,
                 force);
    stretching_pull(&trajectory->stretching, x, force);
}

static void find_force(void *context, const double *x, double *force)
{
    struct trajectory *trajectory = context;
    const struct model *model = trajectory->mechanics.target.model;
    stretching_restore(&trajectory->stretching, x, trajectory->point.q);
    if (!trajectory->mechanics.is_blind)
        model->type->likelihood_gradient(model, trajectory->point.q, trajectory->gradient);
    combine_force(trajectory, x, trajectory->gradient, force);
}

double trajectory_kinetic_energy(const struct trajectory *trajectory)
{
    return vector_dot(trajectory->size, trajectory->point.p, trajectory->point.p) / 2;
}

/* The paper's equation (6). */
static enum outcome hamiltonian(struct trajectory *trajectory, double *energy)
{
    *energy = target_potential(&trajectory->mechanics.target, trajectory->point.q,
                               trajectory->log_likelihood) +
              stretching_potential(&trajectory->stretching, trajectory->x) +
              trajectory_kinetic_energy(trajectory);
    return isfinite(*energy) ? OUTCOME_OK : OUTCOME_NOT_FINITE;
}

static enum outcome place(struct trajectory *trajectory, const struct mechanics *mechanics,
                          const struct state *state)
{
    struct phase_point *point = &trajectory->point;
    trajectory->mechanics = *mechanics;
    trajectory->steps = 0;
    trajectory->log_likelihood = state->log_likelihood;
    vector_copy(trajectory->size, state->values, point->q);
    stretching_choose(&trajectory->stretching, mechanics->row_scales);
    const double *x = trajectory->x = stretching_apply(&trajectory->stretching, point->q);
    combine_force(trajectory, x, state->values + trajectory->size, point->force);
    return integrator_take_force(trajectory->integrator, &mechanics->shapes, x, point->force);
}

enum outcome trajectory_begin(struct trajectory *trajectory, const struct mechanics *mechanics,
                              const struct state *state, struct random *random, double *energy)
{
    const enum outcome placed = place(trajectory, mechanics, state);
    const enum outcome drawn = integrator_draw_momentum(trajectory->integrator, random,
                                                        trajectory->x, trajectory->point.p);
    const enum outcome measured = hamiltonian(trajectory, energy);
    if (drawn != OUTCOME_OK)
        return drawn;
    return measured != OUTCOME_OK ? measured : placed;
}

void trajectory_keep_momentum(struct trajectory *trajectory)
{
    vector_copy(trajectory->size, trajectory->point.p, trajectory->kept_momentum);
}

enum outcome trajectory_restart(struct trajectory *trajectory, const struct mechanics *mechanics,
                                const struct state *state)
{
    const enum outcome placed = place(trajectory, mechanics, state);
    trajectory->mechanics.records_first_step = false;
    vector_copy(trajectory->size, trajectory->kept_momentum, trajectory->point.p);
    return placed;
}

void trajectory_exchange(struct trajectory *trajectory, const struct phase_point *other)
{
    struct phase_point *point = &trajectory->point;
    vector_swap(trajectory->size, point->q, other->q);
    vector_swap(trajectory->size, point->p, other->p);
    vector_swap(trajectory->size, point->force, other->force);
    trajectory->x = stretching_apply(&trajectory->stretching, point->q);
}

struct step {
    struct trajectory *trajectory;
    int direction;
    enum outcome outcome;
};

static void integrate(void *context)
{
    struct step *step = context;
    struct trajectory *trajectory = step->trajectory;
    const struct dynamics dynamics = {
        .field = trajectory->mechanics.field,
        .scales = trajectory->mechanics.scales,
        .step_size = trajectory->mechanics.step_size,
        .force = find_force,
        .context = trajectory,
        .shapes = trajectory->mechanics.shapes,
    };
    struct phase_point point = trajectory->point;
    point.q = trajectory->x;
    const bool is_first = trajectory->steps++ % 2 == 0;
    step->outcome =
        trajectory->mechanics.pairs_steps
            ? integrator_paired_step(trajectory->integrator, &dynamics, step->direction, is_first,
                                     &point)
            : integrator_step(trajectory->integrator, &dynamics, step->direction, &point);
}

static enum outcome take_step(struct trajectory *trajectory, int direction)
{
    struct step step = {trajectory, direction, OUTCOME_OK};
    if (trajectory->size < VECTOR_SHARED)
        integrate(&step);
    else
        threads_stand_by(integrate, &step);
    return step.outcome;
}

enum outcome trajectory_step(struct trajectory *trajectory, int direction)
{
    if (trajectory->steps > 0 || !trajectory->mechanics.records_first_step)
        return take_step(trajectory, direction);
    struct first_step *first = &trajectory->first;
    vector_copy(trajectory->size, trajectory->point.force, first->change);
    const enum outcome outcome = take_step(trajectory, direction);
    vector_combine(trajectory->size, trajectory->point.force, -1, first->change, first->change);
    vector_copy(trajectory->size, integrator_velocity(trajectory->integrator), first->velocity);
    first->is_recorded = outcome == OUTCOME_OK;
    return outcome;
}

enum outcome trajectory_energy(struct trajectory *trajectory, double *energy)
{
    trajectory->log_likelihood =
        state_log_likelihood(trajectory->mechanics.target.model, trajectory->point.q);
    return hamiltonian(trajectory, energy);
}

void trajectory_settle(struct trajectory *trajectory, struct state *state)
{
    const struct model *model = trajectory->mechanics.target.model;
    if (trajectory->mechanics.is_blind)
        model->type->likelihood_gradient(model, trajectory->point.q, trajectory->gradient);
    state->log_likelihood = trajectory->log_likelihood;
    vector_copy(trajectory->size, trajectory->point.q, state->values);
    vector_copy(trajectory->size, trajectory->gradient, state->values + trajectory->size);
}
