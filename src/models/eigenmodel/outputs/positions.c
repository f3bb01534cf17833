/* Generalised Procrustes analysis: each draw is turned to face the mean of the turned draws. */
#include "models/eigenmodel/outputs/positions.h"

#include "base/memory.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    PASSES = 3
};

struct alignment {
    struct positions *result; /* its sd holds sums of squares until the end */
    int nodes, factors;
    size_t *signatures;            /* how many draws have each number of positive eigenvalues */
    double *target, *raw, *turned; /* nodes x factors */
    double *product, *left, *right, *values, *spare; /* at most factors x factors */
    bool follows_mean, failed;                       /* the first pass has no target yet */
};

static void count_signature(void *context, const struct latent_draw *draw)
{
    struct alignment *alignment = context;
    alignment->signatures[latent_signature(draw->eigenvalues, alignment->factors)]++;
    alignment->result->draws_seen++;
}

/* The SVD of a^T b, for `width` columns of each. */
static void decompose(struct alignment *self, const double *a, const double *b, int width)
{
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, width, width, self->nodes, 1, a,
                self->factors, b, self->factors, 0, self->product, width);
    self->failed |=
        LAPACKE_dgesvd(LAPACK_ROW_MAJOR, 'A', 'A', width, width, self->product, width, self->values,
                       self->left, width, self->right, width, self->spare) != 0;
}

static void turn(const struct alignment *self, const double *from, const double *rotation,
                 int width, double *to)
{
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, self->nodes, width, width, 1, from,
                self->factors, rotation, width, 0, to, self->factors);
}

static void turn_to_target(struct alignment *self, int first, int width)
{
    const double *target = self->follows_mean ? self->result->mean : self->target;
    decompose(self, self->raw + first, target + first, width);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, width, width, width, 1, self->left,
                width, self->right, width, 0, self->product, width);
    turn(self, self->raw + first, self->product, width, self->turned + first);
}

/* Makes the mean the next target, on its principal axes. These come in the eigenvalues' order, and
 * each points towards the node that lies farthest along it. */
static void take_target(struct alignment *self, int first, int width)
{
    const double *mean = self->result->mean + first;
    double *target = self->target + first;
    decompose(self, mean, mean, width);
    turn(self, mean, self->left, width, target);
    const bool is_negative = (size_t)first >= self->result->positives;
    for (int k = 0; is_negative && k < width / 2; k++)
        cblas_dswap(self->nodes, target + k, self->factors, target + width - 1 - k, self->factors);
    for (int k = 0; k < width; k++)
        if (target[cblas_idamax(self->nodes, target + k, self->factors) * self->factors + k] < 0)
            cblas_dscal(self->nodes, -1, target + k, self->factors);
}

static void for_each_sign(struct alignment *self, void (*apply)(struct alignment *, int, int))
{
    const int positives = (int)self->result->positives;
    if (positives > 0)
        apply(self, 0, positives);
    if (positives < self->factors)
        apply(self, positives, self->factors - positives);
}

static void add_draw(void *context, const struct latent_draw *draw)
{
    struct alignment *self = context;
    struct positions *result = self->result;
    const size_t size = (size_t)self->nodes * self->factors;
    if (latent_signature(draw->eigenvalues, self->factors) != result->positives)
        return;
    for (size_t i = 0; i < size; i++)
        self->raw[i] = draw->u[i] * sqrt(fabs(draw->eigenvalues[i % self->factors]));
    for_each_sign(self, turn_to_target);
    result->draws++;
    for (size_t i = 0; i < size; i++) {
        const double step = self->turned[i] - result->mean[i];
        result->mean[i] += step / result->draws;
        result->sd[i] += step * (self->turned[i] - result->mean[i]);
    }
}

static enum status align(struct alignment *self, struct latent_model *model, struct error *error)
{
    struct positions *result = self->result;
    const size_t size = model->design.at.nodes * model->design.at.factors;
    TRY(latent_model_visit(model, 1.0 / (PASSES + 1), count_signature, self, error));
    for (size_t k = 1; k <= model->design.at.factors; k++)
        if (self->signatures[k] > self->signatures[result->positives])
            result->positives = k;
    for (int pass = 0; pass < PASSES; pass++) {
        self->follows_mean = pass == 0;
        if (pass > 0)
            for_each_sign(self, take_target);
        result->draws = 0;
        memset(result->mean, 0, size * sizeof(double));
        memset(result->sd, 0, size * sizeof(double));
        TRY(latent_model_visit(model, 1.0 / (PASSES + 1), add_draw, self, error));
    }
    if (self->failed)
        return BAD_INPUT(error, "%s: the draws of U cannot be aligned, as some are not finite",
                         model->pool->first->name);
    for (size_t i = 0; i < size; i++)
        result->sd[i] = sqrt(result->sd[i] / (result->draws - 1.0));
    return STATUS_OK;
}

enum status positions_create(struct positions *positions, struct latent_model *model,
                             struct error *error)
{
    const size_t size = model->design.at.nodes * model->design.at.factors,
                 square = model->design.at.factors * model->design.at.factors;
    if (size == 0)
        return BAD_INPUT(error, "%s: a model of rank 0 has no latent positions",
                         model->pool->first->name);
    *positions = (struct positions){.mean = doubles_allocate(size), .sd = doubles_allocate(size)};
    double *work = doubles_allocate(3 * size + 5 * square);
    size_t *signatures = memory_allocate(model->design.at.factors + 1, sizeof(size_t));
    enum status status;
    if (positions->mean && positions->sd && work && signatures) {
        double *small = work + 3 * size;
        struct alignment alignment = {
            .result = positions,
            .nodes = (int)model->design.at.nodes,
            .factors = (int)model->design.at.factors,
            .signatures = signatures,
            .target = work,
            .raw = work + size,
            .turned = work + 2 * size,
            .product = small,
            .left = small + square,
            .right = small + 2 * square,
            .values = small + 3 * square,
            .spare = small + 4 * square,
        };
        status = align(&alignment, model, error);
    } else {
        status = OUT_OF_MEMORY(error);
    }
    free(work);
    free(signatures);
    return status;
}

void positions_free(struct positions *positions)
{
    free(positions->mean);
    free(positions->sd);
    *positions = (struct positions){0};
}
