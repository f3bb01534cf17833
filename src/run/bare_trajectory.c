#include "run/bare_trajectory.h"

#include "base/memory.h"
#include "base/vector.h"

#include <math.h>
#include <stdlib.h>

/* What `auto` stands for, since there is no warm-up. */
#define DEFAULT_STEP_SIZE 0.01
#define DEFAULT_STEPS 100

static void find_force(void *context, const double *q, double *force)
{
    const struct bare_trajectory *self = context;
    const struct model *model = &self->plan.model;
    if (!self->has_potential || self->plan.settings.sampler.method == METHOD_METROPOLIS) {
        vector_clear(model->space.size, force);
        return;
    }
    model->type->log_prior(model, q, force);
    model->type->likelihood_gradient(model, q, self->gradient);
    vector_add(model->space.size, force, 1, self->gradient);
}

double bare_trajectory_energy(const struct bare_trajectory *trajectory)
{
    const struct model *model = &trajectory->plan.model;
    const struct phase_point *point = &trajectory->point;
    const double kinetic = vector_dot(model->space.size, point->p, point->p) / 2;
    if (!trajectory->has_potential)
        return kinetic;
    return kinetic - model->type->log_prior(model, point->q, NULL) -
           model->type->log_likelihood(model, point->q);
}

/* A run takes no negative step size, so the plan is not shown this key. */
static enum status take_step_size(struct config *config, double *step_size, struct error *error)
{
    static const char *const words[] = {"auto", NULL};
    const char *key = "sampler.step_size";
    if (config_word(config, key, words) == 0)
        return STATUS_OK;
    TRY(config_real(config, key, step_size, error));
    if (*step_size == 0)
        return BAD_KEY(config, key, error, "must not be 0");
    return config_set(config, "sampler.step_size=auto", error);
}

static enum status set_dynamics(struct bare_trajectory *self, double step_size, struct error *error)
{
    const struct ensemble_settings *settings = &self->plan.settings;
    const struct sampler_settings *sampler = &settings->sampler;
    const struct space *space = &self->plan.model.space;
    if (step_size == 0) {
        step_size = DEFAULT_STEP_SIZE;
        text_append(&self->plan.notes, "sampler.step_size is not a number: using %g\n", step_size);
    }
    self->steps = sampler->steps;
    if (self->steps == 0) {
        self->steps = DEFAULT_STEPS;
        text_append(&self->plan.notes, "sampler.steps is not a number: using %zu\n", self->steps);
    }
    self->direction = step_size > 0 ? 1 : -1;
    for (size_t b = 0; b < space->count; b++)
        self->scales[b] = sampler_settings_scale(sampler, b);
    self->dynamics =
        (struct dynamics){&self->field, self->scales, fabs(step_size), find_force, .context = self};
    const double strength = isnan(sampler->strength) ? 1 : sampler->strength;
    TRY(sampler_settings_field(sampler, space->size, settings->seed, 0, 0, 0, &self->field, error));
    TRY(field_set_turn(&self->field, fabs(step_size) * strength, error));
    return integrator_create(&self->integrator, space, self->field.type->kind == FIELD_DENSE,
                             error);
}

static enum status set_start(struct bare_trajectory *self, struct config *config,
                             const struct matrix *momentum, struct error *error)
{
    const struct ensemble_settings *settings = &self->plan.settings;
    const size_t size = self->plan.model.space.size;
    struct phase_point *point = &self->point;
    struct random random = random_stream(settings->seed, RANDOM_START, 0, 0, 0);
    TRY(start_draw(&settings->start, &self->plan.model, &random, point->q, error));
    if (!momentum->values)
        random_normals(&random, size, point->p);
    else if (momentum->columns == size)
        vector_copy(size, momentum->values, point->p);
    else
        return BAD_KEY(config, "trajectory.momentum", error,
                       "has %zu numbers, but a state of this model has %zu", momentum->columns,
                       size);
    find_force(self, point->q, point->force);
    if (integrator_make_tangent(self->integrator, point->q, point->p) != OUTCOME_OK ||
        integrator_make_tangent(self->integrator, point->q, point->force) != OUTCOME_OK)
        return BAD_INPUT(error, "the momentum or the force at the start is too large to follow");
    const double distance =
        momentum->values ? sqrt(vector_squared_distance(size, point->p, momentum->values)) : 0;
    if (distance > 1e-9 * (1 + sqrt(vector_dot(size, point->p, point->p))))
        text_append(
            &self->plan.notes,
            "trajectory.momentum is %.3g off the tangent space, and was projected onto it\n",
            distance);
    return STATUS_OK;
}

static enum status build(struct bare_trajectory *self, struct config *config,
                         const struct matrix *momentum, struct error *error)
{
    double step_size = 0;
    TRY(config_flag(config, "trajectory.potential", &self->has_potential, error));
    TRY(take_step_size(config, &step_size, error));
    TRY(plan_create(&self->plan, config, NULL, 1, NULL, error));
    const size_t size = self->plan.model.space.size;
    self->point = (struct phase_point){doubles_allocate(size), doubles_allocate(size),
                                       doubles_allocate(size)};
    self->gradient = doubles_allocate(size);
    self->scales = doubles_allocate(self->plan.model.space.count);
    if (!self->point.q || !self->point.p || !self->point.force || !self->gradient || !self->scales)
        return OUT_OF_MEMORY(error);
    TRY(set_dynamics(self, step_size, error));
    return set_start(self, config, momentum, error);
}

enum status bare_trajectory_create(struct bare_trajectory *trajectory, struct config *config,
                                   struct error *error)
{
    static const char *const words[] = {"random", NULL};
    *trajectory = (struct bare_trajectory){.has_potential = true};
    struct matrix momentum = {0};
    if (config_word(config, "trajectory.momentum", words) < 0)
        TRY(config_vector(config, "trajectory.momentum", &momentum, error));
    const enum status status = build(trajectory, config, &momentum, error);
    free(momentum.values);
    return status;
}

void bare_trajectory_free(struct bare_trajectory *trajectory)
{
    free(trajectory->point.q);
    free(trajectory->point.p);
    free(trajectory->point.force);
    free(trajectory->gradient);
    free(trajectory->scales);
    integrator_free(trajectory->integrator);
    field_free(&trajectory->field);
    plan_free(&trajectory->plan);
}

enum status bare_trajectory_advance(struct bare_trajectory *trajectory, struct error *error)
{
    static const char *const causes[] = {
        [OUTCOME_NO_PROJECTION] = "it could not be projected onto the manifold",
        [OUTCOME_NO_RETURN] = "solved backwards, it does not return to its start",
        [OUTCOME_NOT_FINITE] = "the model's gradient is not finite there",
    };
    const enum outcome outcome = integrator_step(trajectory->integrator, &trajectory->dynamics,
                                                 trajectory->direction, &trajectory->point);
    trajectory->done++;
    if (outcome != OUTCOME_OK)
        return FAILED(error, "step %zu failed: %s; try a smaller sampler.step_size",
                      trajectory->done, causes[outcome]);
    return STATUS_OK;
}
