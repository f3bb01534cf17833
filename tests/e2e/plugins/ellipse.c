/* A plug-in for tests, with a point on the ellipse (x / 3)^2 + y^2 = 1 and the mean of some data.
 * The key `fault` makes it go wrong in one of the ways that users' models do. */
#include <mmhmc/model.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

#ifndef VERSION
#define VERSION MMHMC_MODEL_VERSION
#endif

enum fault {
    NONE,
    GRADIENT,
    JACOBIAN,
    INCONSISTENT,
    NAN_DENSITY,
    NAN_GRADIENT,
    NAN_CONSTRAINT,
    NO_SUPPORT,
    FAULTS,
};

struct ellipse {
    enum fault fault;
    struct mmhmc_matrix y;
};

static void constraint(void *data, const double *x, double *g)
{
    const struct ellipse *self = data;
    g[0] = x[0] * x[0] / 9 + x[1] * x[1] + (self->fault == INCONSISTENT ? 1 : -1);
    if (self->fault == NAN_CONSTRAINT && x[0] > 2)
        g[0] = NAN;
}

static void jacobian(void *data, const double *x, double *row)
{
    const struct ellipse *self = data;
    row[0] = 2 * x[0] / 9;
    row[1] = self->fault == JACOBIAN ? x[1] : 2 * x[1];
}

/* The mean, q[2], is standard normal, and each datum is normal about it. */
static double log_prior(void *data, const double *q, double *gradient)
{
    (void)data;
    if (gradient)
        gradient[2] = -q[2];
    return -q[2] * q[2] / 2;
}

static double log_likelihood(void *data, const double *q, double *gradient)
{
    const struct ellipse *self = data;
    double sum = 0;
    for (size_t i = 0; i < self->y.columns; i++) {
        const double residual = self->y.values[i] - q[2];
        sum -= residual * residual / 2;
        if (gradient)
            gradient[2] += self->fault == GRADIENT ? -residual : residual;
    }
    if (gradient && self->fault == NAN_GRADIENT && q[2] > 1)
        gradient[2] = NAN;
    if (self->fault == NAN_DENSITY && q[2] > 1)
        return NAN;
    return self->fault == NO_SUPPORT ? -INFINITY : sum;
}

static int create(struct mmhmc_setup *setup, void **data)
{
    static const char *const faults[FAULTS] = {
        "none",        "gradient",     "jacobian",       "inconsistent",
        "nan_density", "nan_gradient", "nan_constraint", "no_support",
    };
    struct ellipse *self = *data = calloc(1, sizeof *self);
    const char *fault = faults[NONE];
    bool is_ambient = false, is_proper = true;
    if (!self || setup->read_text(setup, "fault", &fault) ||
        setup->read_flag(setup, "ambient", &is_ambient) ||
        setup->read_flag(setup, "proper", &is_proper) || setup->read_vector(setup, "y", &self->y))
        return 1;
    while (self->fault < FAULTS && strcmp(fault, faults[self->fault]) != 0)
        self->fault++;
    if (self->fault == FAULTS)
        return setup->refuse(setup, "fault", "there is no fault '%s'", fault);
#ifdef MULTIMODAL
    setup->declare_multimodal(setup);
#endif
    const struct mmhmc_block point = {
        .name = "point",
        .manifold = MMHMC_IMPLICIT,
        .rows = 2,
        .constraints = 1,
        .constraint = constraint,
        .jacobian = jacobian,
        .density = is_ambient ? MMHMC_AMBIENT : MMHMC_BY_AREA,
    };
    return setup->add_block(setup, &point) ||
           setup->add_block(setup, &(struct mmhmc_block){.name = "mu", .rows = 1}) ||
           (is_proper && setup->declare_prior(setup, MMHMC_PROPER));
}

const struct mmhmc_model mmhmc_plugin = {
    .version = VERSION,
    .name = "ellipse",
    .create = create,
    .destroy = free,
    .log_prior = log_prior,
    .log_likelihood = log_likelihood,
};
