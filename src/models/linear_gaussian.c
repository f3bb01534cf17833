/* A normal distribution conditioned on A x = b. It is all prior, with no likelihood. */
#include "base/memory.h"
#include "models/builtin.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SYMMETRY_TOLERANCE 1e-8

/* With covariance = R R^T, the vector z = R^-1 (x - mean) is standard normal, and x meets the
 * constraints where z lies on the plane `whitened`. */
struct gaussian {
    struct matrix mean, covariance, a, b;
    double *root; /* R, lower triangular, by rows */
    double *precision, *work;
    struct space whitened;
    struct variable x;
    struct observed observed[4];
};

static double log_prior(const struct model *model, const double *q, double *gradient)
{
    const struct gaussian *self = model->data;
    const size_t n = self->mean.columns;
    const double *mean = self->mean.values;
    double sum = 0;
    for (size_t i = 0; i < n; i++) {
        double pull = 0;
        for (size_t j = 0; j < n; j++)
            pull += self->precision[i * n + j] * (mean[j] - q[j]);
        sum += pull * (q[i] - mean[i]);
        if (gradient)
            gradient[i] = pull;
    }
    return sum / 2;
}

static void draw_prior(const struct model *model, struct random *random, double *q)
{
    const struct gaussian *self = model->data;
    const size_t n = self->mean.columns;
    double *z = self->work;
    random_normals(random, n, z);
    (void)space_project(&self->whitened, z); /* finite points always project onto a plane */
    for (size_t i = 0; i < n; i++) {
        q[i] = self->mean.values[i];
        for (size_t j = 0; j <= i; j++)
            q[i] += self->root[i * n + j] * z[j];
    }
    (void)space_project(&model->space, q);
}

static enum status require_symmetry(const struct matrix *covariance, struct config *config,
                                    struct error *error)
{
    const size_t n = covariance->rows;
    const double *c = covariance->values;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++)
            if (fabs(c[i * n + j] - c[j * n + i]) >
                SYMMETRY_TOLERANCE * sqrt(fabs(c[i * n + i] * c[j * n + j])))
                return BAD_KEY(config, "model.covariance", error,
                               "is not symmetric: row %zu, column %zu is %.10g, but row %zu, "
                               "column %zu is %.10g",
                               i + 1, j + 1, c[i * n + j], j + 1, i + 1, c[j * n + i]);
    return STATUS_OK;
}

static enum status factorise(struct gaussian *self, struct config *config, struct error *error)
{
    const size_t n = self->mean.columns;
    self->root = doubles_allocate(n * n);
    self->precision = doubles_allocate(n * n);
    self->work = doubles_allocate(n);
    if (!self->root || !self->precision || !self->work)
        return OUT_OF_MEMORY(error);
    memcpy(self->root, self->covariance.values, n * n * sizeof(double));
    size_t failed = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', n, self->root, n);
    /* Rounding can leave a singular matrix with a tiny positive pivot. */
    for (size_t i = 0; !failed && i < n; i++)
        if (pow(self->root[i * n + i], 2) < 1e-14 * self->covariance.values[i * n + i])
            failed = i + 1;
    if (failed)
        return BAD_KEY(config, "model.covariance", error,
                       "is not positive definite: its leading %zu x %zu block has an eigenvalue "
                       "that is zero or negative",
                       failed, failed);
    memcpy(self->precision, self->root, n * n * sizeof(double));
    LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'U', n, self->precision, n);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++)
            self->precision[j * n + i] = self->precision[i * n + j];
    return STATUS_OK;
}

static enum status read_plane(struct gaussian *self, struct config *config, struct manifold *plane,
                              struct error *error)
{
    const size_t n = self->mean.columns;
    *plane = manifold_euclidean(n);
    if (!config_has(config, "model.A") && !config_has(config, "model.b"))
        return STATUS_OK;
    TRY(config_require(config, "model.A", error));
    TRY(config_matrix(config, "model.A", &self->a, error));
    TRY(builtin_read_vector(config, "model.b", &self->b, error));
    if (self->a.columns != n)
        return BAD_KEY(config, "model.A", error,
                       "has %zu columns, but model.mean has %zu entries; each row is a constraint",
                       self->a.columns, n);
    if (self->b.columns != self->a.rows)
        return BAD_KEY(config, "model.b", error, "has %zu entries, but model.A has %zu rows",
                       self->b.columns, self->a.rows);
    const enum status status = manifold_affine(plane, &self->a, self->b.values, error);
    if (status == STATUS_BAD_INPUT)
        config_locate(config, "model.A", error);
    return status;
}

/* With the plane as Q x = c for orthonormal Q, the whitened one is W z = c - Q mean for W = Q R.
 * `w` has room for W, that right side and k more. Also gives log det(W W^T) / 2. */
static enum status whiten(struct gaussian *self, const struct space *space, double *w,
                          double *log_stretch, struct error *error)
{
    const size_t n = space->size, k = space->constraints;
    double *offsets = w + k * n, *reflectors = offsets + k;
    for (size_t i = 0; i < k; i++) {
        offsets[i] = 1;
        space_add_normal(space, self->mean.values, offsets, w + i * n);
        offsets[i] = 0;
    }
    cblas_dtrmm(CblasRowMajor, CblasRight, CblasLower, CblasNoTrans, CblasNonUnit, k, n, 1,
                self->root, n, w, n);
    space_constraint(space, self->mean.values, offsets);
    cblas_dscal(k, -1, offsets, 1);
    struct manifold plane;
    if (manifold_affine(&plane, &(struct matrix){k, n, w}, offsets, error) != STATUS_OK)
        return BAD_INPUT(error, "is too ill-conditioned to be conditioned on A x = b");
    TRY(space_add(&self->whitened, "z", plane, error));
    /* The triangular factor of W^T is a root of W W^T that does not square the condition number. */
    if (LAPACKE_dgeqrf(LAPACK_COL_MAJOR, n, k, w, n, reflectors) != 0)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < k; i++)
        *log_stretch += log(fabs(w[i * n + i]));
    return STATUS_OK;
}

/* The integral of exp(log_prior) over the plane is (2 pi)^((n - k) / 2) det R exp(-|z0|^2 / 2)
 * / sqrt(det W W^T), where z0 is the point of the whitened plane that is nearest to 0. */
static enum status normalise(struct model *model, struct gaussian *self, struct error *error)
{
    const size_t n = model->space.size, k = model->space.constraints;
    double log_stretch = 0;
    if (k) {
        double *w = doubles_allocate(k * n + 2 * k);
        const enum status status =
            w ? whiten(self, &model->space, w, &log_stretch, error) : OUT_OF_MEMORY(error);
        free(w);
        TRY(status);
    }
    double *nearest = self->work;
    (void)space_project(&self->whitened, nearest);
    model->prior = PRIOR_NORMALISED;
    model->log_prior_constant = log_stretch - (n - k) * log(2 * M_PI) / 2;
    for (size_t i = 0; i < n; i++)
        model->log_prior_constant += nearest[i] * nearest[i] / 2 - log(self->root[i * n + i]);
    return STATUS_OK;
}

static void describe(struct model *model, struct gaussian *self)
{
    const size_t n = self->mean.columns, k = self->a.rows;
    const struct axis axis = {"coordinate", n, NULL}, other = {"coordinate_2", n, NULL};
    const struct axis rows = {"constraint", k, NULL};
    self->x = builtin_vector("x", axis);
    self->observed[0] = (struct observed){builtin_vector("mean", axis), .reals = self->mean.values};
    self->observed[1] = (struct observed){builtin_matrix("covariance", axis, other),
                                          .reals = self->covariance.values};
    self->observed[2] = (struct observed){builtin_matrix("A", rows, axis), .reals = self->a.values};
    self->observed[3] = (struct observed){builtin_vector("b", rows), .reals = self->b.values};
    model->variables = &self->x;
    model->variable_count = 1;
    model->observed = self->observed;
    model->observed_count = k ? 4 : 2;
    text_append(&model->description, "normal in R^%zu, with %zu linear constraint%s\n", n, k,
                k == 1 ? "" : "s");
}

static enum status create(struct model *model, struct config *config, struct error *error)
{
    struct gaussian *self = model->data = memory_allocate(1, sizeof *self);
    if (!self)
        return OUT_OF_MEMORY(error);
    TRY(builtin_read_vector(config, "model.mean", &self->mean, error));
    TRY(builtin_read_square(config, "model.covariance", self->mean.columns,
                            "the length of model.mean", &self->covariance, error));
    TRY(require_symmetry(&self->covariance, config, error));
    TRY(factorise(self, config, error));
    struct manifold plane;
    TRY(read_plane(self, config, &plane, error));
    TRY(space_add(&model->space, "x", plane, error));
    describe(model, self);
    const enum status status = normalise(model, self, error);
    if (status == STATUS_BAD_INPUT)
        config_locate(config, "model.covariance", error);
    return status;
}

static void destroy(struct model *model)
{
    struct gaussian *self = model->data;
    if (!self)
        return;
    double *const arrays[] = {
        self->mean.values, self->covariance.values, self->a.values, self->b.values,
        self->root,        self->precision,         self->work};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    space_free(&self->whitened);
    free(self);
}

const struct model_type linear_gaussian_type = {
    .name = "linear_gaussian",
    .create = create,
    .destroy = destroy,
    .log_prior = log_prior,
    .log_likelihood = builtin_no_likelihood,
    .likelihood_gradient = builtin_no_gradient,
    .draw_prior = draw_prior,
};
