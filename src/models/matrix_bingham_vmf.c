/* The matrix Bingham-von Mises-Fisher distribution: likelihood exp tr(C^T X + B X^T A X), with a
 * uniform prior on the Stiefel manifold or on SO(n). */
#include "base/memory.h"
#include "models/bingham_barrier.h"
#include "models/builtin.h"

#include <stdlib.h>

struct matrix_bingham {
    struct matrix c, a, b; /* `a` and `b` have no values if there is no quadratic term */
    double *product;       /* workspace the size of X */
    struct variable x;
    struct observed observed[3];
};

/* out += A X B, or A^T X B^T. X and `out` go column after column. */
static void add_sandwich(const struct matrix_bingham *self, bool transposed, const double *x,
                         double *out)
{
    const size_t n = self->c.rows, p = self->c.columns;
    const double *a = self->a.values, *b = self->b.values;
    for (size_t column = 0; column < p; column++)
        for (size_t i = 0; i < n; i++) {
            double ax = 0;
            for (size_t j = 0; j < n; j++)
                ax += a[transposed ? j * n + i : i * n + j] * x[column * n + j];
            for (size_t k = 0; k < p; k++)
                out[k * n + i] += ax * b[transposed ? k * p + column : column * p + k];
        }
}

/* out = C + A X B. */
static void write_half_gradient(const struct matrix_bingham *self, const double *x, double *out)
{
    const size_t n = self->c.rows, p = self->c.columns;
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < p; k++)
            out[k * n + i] = self->c.values[i * p + k];
    if (self->a.values)
        add_sandwich(self, false, x, out);
}

static double log_likelihood(const struct model *model, const double *q)
{
    const struct matrix_bingham *self = model->data;
    write_half_gradient(self, q, self->product);
    double sum = 0;
    for (size_t i = 0; i < model->space.size; i++)
        sum += q[i] * self->product[i];
    return sum;
}

static void likelihood_gradient(const struct model *model, const double *q, double *gradient)
{
    const struct matrix_bingham *self = model->data;
    write_half_gradient(self, q, gradient);
    if (self->a.values)
        add_sandwich(self, true, q, gradient);
}

static void write_variables(const struct model *model, const double *q, double *values)
{
    const struct matrix_bingham *self = model->data;
    const size_t n = self->c.rows, p = self->c.columns;
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < p; k++)
            values[i * p + k] = q[k * n + i];
}

static enum status read_quadratic_term(struct matrix_bingham *self, struct config *config,
                                       struct error *error)
{
    const size_t n = self->c.rows, p = self->c.columns;
    const bool has_a = config_has(config, "model.A"), has_b = config_has(config, "model.B");
    if (has_b && !has_a)
        return BAD_KEY(config, "model.B", error, "has no effect without model.A");
    if (!has_a)
        return STATUS_OK;
    TRY(builtin_read_square(config, "model.A", n, "the rows of model.C", &self->a, error));
    if (has_b)
        return builtin_read_square(config, "model.B", p, "the columns of model.C", &self->b, error);
    self->b = (struct matrix){p, p, doubles_allocate(p * p)};
    if (!self->b.values)
        return OUT_OF_MEMORY(error);
    for (size_t k = 0; k < p; k++)
        self->b.values[k * p + k] = 1;
    return STATUS_OK;
}

static enum status add_block(struct model *model, const struct matrix *c, struct config *config,
                             struct error *error)
{
    bool rotations = false;
    TRY(config_flag(config, "model.rotations", &rotations, error));
    const size_t n = c->rows, p = c->columns;
    if (n < 2 || p > n)
        return BAD_KEY(config, "model.C", error,
                       "is %zu x %zu, but needs at least 2 rows, and no more columns than rows", n,
                       p);
    if (rotations && p != n)
        return BAD_KEY(config, "model.C", error, "is %zu x %zu, but rotations are square", n, p);
    struct manifold manifold;
    TRY(rotations ? manifold_rotations(&manifold, n, error)
                  : manifold_stiefel(&manifold, n, p, error));
    text_append(&model->description, "matrix Bingham-von Mises-Fisher on the %zu x %zu %s\n", n, p,
                rotations ? "rotations" : "matrices with orthonormal columns");
    /* Only reflections join the determinants 1 and -1, and they may all be rejected. */
    model->is_multimodal = p == n && !rotations;
    return space_add(&model->space, "X", manifold, error);
}

static void describe(struct model *model, struct matrix_bingham *self)
{
    const size_t n = self->c.rows, p = self->c.columns;
    const struct axis rows = {"row", n, NULL}, columns = {"column", p, NULL};
    const struct axis other_rows = {"row_2", n, NULL}, other_columns = {"column_2", p, NULL};
    self->x = builtin_matrix("X", rows, columns);
    self->observed[0] =
        (struct observed){builtin_matrix("C", rows, columns), .reals = self->c.values};
    self->observed[1] =
        (struct observed){builtin_matrix("A", rows, other_rows), .reals = self->a.values};
    self->observed[2] =
        (struct observed){builtin_matrix("B", columns, other_columns), .reals = self->b.values};
    model->variables = &self->x;
    model->variable_count = 1;
    model->observed = self->observed;
    model->observed_count = self->a.values ? 3 : 1;
    model->prior = PRIOR_NORMALISED;
}

static enum status create(struct model *model, struct config *config, struct error *error)
{
    struct matrix_bingham *self = model->data = memory_allocate(1, sizeof *self);
    if (!self)
        return OUT_OF_MEMORY(error);
    TRY(config_require(config, "model.C", error));
    TRY(config_matrix(config, "model.C", &self->c, error));
    TRY(add_block(model, &self->c, config, error));
    TRY(read_quadratic_term(self, config, error));
    if (self->a.values && !model->is_multimodal)
        TRY(bingham_barrier_may_trap(&self->c, self->a.values, self->b.values,
                                     &model->is_multimodal, error));
    describe(model, self);
    self->product = doubles_allocate(model->space.size);
    return self->product ? STATUS_OK : OUT_OF_MEMORY(error);
}

static void destroy(struct model *model)
{
    struct matrix_bingham *self = model->data;
    if (!self)
        return;
    free(self->c.values);
    free(self->a.values);
    free(self->b.values);
    free(self->product);
    free(self);
}

const struct model_type matrix_bingham_vmf_type = {
    .name = "matrix_bingham_vmf",
    .create = create,
    .destroy = destroy,
    .log_prior = builtin_uniform_log_prior,
    .log_likelihood = log_likelihood,
    .likelihood_gradient = likelihood_gradient,
    .write_variables = write_variables,
    .draw_prior = builtin_uniform_draw,
};
