/* The uniform distribution by area on a torus about the z axis. It goes through the general
 * constraint solver, whose projections it can make fail or land on the wrong sheet. */
#include "base/memory.h"
#include "models/builtin.h"

#include <math.h>
#include <stdlib.h>

struct torus {
    double major, minor;
    struct variable x;
    struct observed observed[2];
};

/* Scaled so that its gradient has unit length on the surface. */
static void constraint(void *context, const double *q, double *g)
{
    const struct torus *self = context;
    const double outward = sqrt(q[0] * q[0] + q[1] * q[1]) - self->major;
    g[0] = (outward * outward + q[2] * q[2] - self->minor * self->minor) / (2 * self->minor);
}

static void jacobian(void *context, const double *q, double *row)
{
    const struct torus *self = context;
    const double radial = (1 - self->major / sqrt(q[0] * q[0] + q[1] * q[1])) / self->minor;
    row[0] = radial * q[0];
    row[1] = radial * q[1];
    row[2] = q[2] / self->minor;
}

/* The area at an angle round the tube is proportional to the distance from the axis. */
static void draw_prior(const struct model *model, struct random *random, double *q)
{
    const struct torus *self = model->data;
    double tube, distance;
    do {
        tube = 2 * M_PI * random_uniform(random);
        distance = self->major + self->minor * cos(tube);
    } while (random_uniform(random) * (self->major + self->minor) > distance);
    const double around = 2 * M_PI * random_uniform(random);
    q[0] = distance * cos(around);
    q[1] = distance * sin(around);
    q[2] = self->minor * sin(tube);
}

static enum status read_radii(struct torus *self, struct config *config, struct error *error)
{
    TRY(config_require(config, "model.major_radius", error));
    TRY(config_positive(config, "model.major_radius", &self->major, error));
    TRY(config_require(config, "model.minor_radius", error));
    TRY(config_positive(config, "model.minor_radius", &self->minor, error));
    if (self->minor >= self->major)
        return BAD_KEY(config, "model.minor_radius", error,
                       "%g is not less than model.major_radius, %g, so the torus would meet itself",
                       self->minor, self->major);
    return STATUS_OK;
}

static enum status create(struct model *model, struct config *config, struct error *error)
{
    struct torus *self = model->data = memory_allocate(1, sizeof *self);
    if (!self)
        return OUT_OF_MEMORY(error);
    TRY(read_radii(self, config, error));
    self->x = builtin_vector("x", (struct axis){"coordinate", 3, NULL});
    self->observed[0] = (struct observed){{.name = "major_radius"}, .reals = &self->major};
    self->observed[1] = (struct observed){{.name = "minor_radius"}, .reals = &self->minor};
    model->variables = &self->x;
    model->variable_count = 1;
    model->observed = self->observed;
    model->observed_count = COUNT_OF(self->observed);
    model->prior = PRIOR_NORMALISED;
    model->log_prior_constant = -log(4 * M_PI * M_PI * self->major * self->minor);
    text_append(&model->description, "uniform on a torus with radii %g and %g\n", self->major,
                self->minor);

    const struct implicit_equations equations = {3, 1, constraint, jacobian, self};
    struct manifold surface;
    TRY(manifold_implicit(&surface, &equations, error));
    return space_add(&model->space, "x", surface, error);
}

static void destroy(struct model *model)
{
    free(model->data);
}

const struct model_type torus_type = {
    .name = "torus",
    .create = create,
    .destroy = destroy,
    .log_prior = builtin_uniform_log_prior,
    .log_likelihood = builtin_no_likelihood,
    .likelihood_gradient = builtin_no_gradient,
    .draw_prior = draw_prior,
};
