/* The Bingham-von Mises-Fisher distribution: likelihood exp(b^T x + x^T A x), uniform prior. */
#include "base/memory.h"
#include "models/bingham_barrier.h"
#include "models/builtin.h"

#include <stdlib.h>

struct bingham {
    struct matrix a, b;
    double *hessian; /* A + A^T */
    struct variable x;
    struct observed observed[2];
};

static double hessian_row_times(const struct bingham *self, size_t row, const double *q)
{
    const size_t n = self->b.columns;
    double sum = 0;
    for (size_t j = 0; j < n; j++)
        sum += self->hessian[row * n + j] * q[j];
    return sum;
}

static double log_likelihood(const struct model *model, const double *q)
{
    const struct bingham *self = model->data;
    double sum = 0;
    for (size_t i = 0; i < self->b.columns; i++)
        sum += q[i] * (self->b.values[i] + hessian_row_times(self, i, q) / 2);
    return sum;
}

static void likelihood_gradient(const struct model *model, const double *q, double *gradient)
{
    const struct bingham *self = model->data;
    for (size_t i = 0; i < self->b.columns; i++)
        gradient[i] = self->b.values[i] + hessian_row_times(self, i, q);
}

static void describe(struct model *model, struct bingham *self)
{
    const size_t n = self->b.columns;
    const struct axis axis = {"coordinate", n, NULL}, other = {"coordinate_2", n, NULL};
    self->x = builtin_vector("x", axis);
    self->observed[0] =
        (struct observed){builtin_matrix("A", axis, other), .reals = self->a.values};
    self->observed[1] = (struct observed){builtin_vector("b", axis), .reals = self->b.values};
    model->variables = &self->x;
    model->variable_count = 1;
    model->observed = self->observed;
    model->observed_count = COUNT_OF(self->observed);
    model->prior = PRIOR_NORMALISED;
    text_append(&model->description, "Bingham-von Mises-Fisher on the unit sphere in R^%zu\n", n);
}

static enum status create(struct model *model, struct config *config, struct error *error)
{
    struct bingham *self = model->data = memory_allocate(1, sizeof *self);
    if (!self)
        return OUT_OF_MEMORY(error);
    TRY(builtin_read_vector(config, "model.b", &self->b, error));
    const size_t n = self->b.columns;
    if (n < 2)
        return BAD_KEY(config, "model.b", error, "a sphere needs at least 2 coordinates");
    TRY(builtin_read_square(config, "model.A", n, "the length of model.b", &self->a, error));
    self->hessian = doubles_allocate(n * n);
    if (!self->hessian)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            self->hessian[i * n + j] = self->a.values[i * n + j] + self->a.values[j * n + i];
    const struct matrix column = {n, 1, self->b.values};
    TRY(bingham_barrier_may_trap(&column, self->a.values, &(double){1}, &model->is_multimodal,
                                 error));
    describe(model, self);
    struct manifold sphere;
    TRY(manifold_sphere(&sphere, n, error));
    return space_add(&model->space, "x", sphere, error);
}

static void destroy(struct model *model)
{
    struct bingham *self = model->data;
    if (!self)
        return;
    free(self->a.values);
    free(self->b.values);
    free(self->hessian);
    free(self);
}

const struct model_type bingham_vmf_type = {
    .name = "bingham_vmf",
    .create = create,
    .destroy = destroy,
    .log_prior = builtin_uniform_log_prior,
    .log_likelihood = log_likelihood,
    .likelihood_gradient = likelihood_gradient,
    .draw_prior = builtin_uniform_draw,
};
