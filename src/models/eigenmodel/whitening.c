/* The likelihood is taken to be that of a linear regression on X and the node effects, in which
 * pair (i, j) has the weight w_i w_j. A node's w follows from its own ties, so that hubs count for
 * more. */
#include "models/eigenmodel/whitening.h"

#include "base/memory.h"
#include "base/vector.h"
#include "models/eigenmodel/census.h"
#include "models/eigenmodel/kernels/probit.h"
#include "models/eigenmodel/regressors.h"

#include <lapacke.h>
#include <stdlib.h>

/* A pattern with less of it mimicked would be stretched by under 6%, which is not worth its time.
 */
#define LEAST_MIMICKED 0.1

/* Fisher's, on eta, of one pair whose levels have these shares. */
static double information_of_pair(const struct level_census *census, size_t levels)
{
    double sum = 0, below = 0;
    for (size_t level = 0; level < levels; level++) {
        const double above =
            level + 1 < levels ? exp(probit_log_density(census_probit_above(census, level))) : 0;
        sum += (above - below) * (above - below) * census->total / census->counts[level];
        below = above;
    }
    return sum;
}

static void weigh_nodes(const struct design *design, const struct level_census *network,
                        double *weights)
{
    const size_t n = design->at.nodes;
    double mean = 0;
    for (size_t i = 0; i < n; i++) {
        const struct level_census own = census_of_node(design, network, i);
        weights[i] = information_of_pair(&own, design->at.gap_count + 2);
        mean += weights[i] / (double)n;
    }
    vector_scale(n, 1 / sqrt(mean), weights);
}

/* Leaves the intercept's precision, by whose root the triangle is divided. */
static enum status factor_regressors(struct whitening *self, const struct design *design,
                                     const struct prior *prior, const double *weights,
                                     double *precision, struct error *error)
{
    const size_t width = design->at.coefficient_count + 1;
    double *triangle = self->triangle = doubles_allocate(width * width);
    if (!triangle)
        return OUT_OF_MEMORY(error);
    for (size_t k = 0; k < width; k++)
        triangle[k * width + k] =
            1 / sqrt(k ? prior->coefficient_variance : prior->intercept_variance);
    TRY(regressors_accumulate(design, weights, triangle, error));
    const double root = fabs(triangle[0]);
    *precision = root * root;
    for (size_t row = 0; row < width; row++) {
        const double divisor = copysign(root, triangle[row * width + row]);
        for (size_t column = row; column < width; column++)
            triangle[column * width + row] /= divisor;
        self->log_volume -= log(triangle[row * width + row]);
    }
    return STATUS_OK;
}

/* Sets h, and puts in place of G the weighted sum of each whitened regressor over a node's pairs.
 */
static enum status sum_over_partners(struct whitening *self, const struct design *design,
                                     const double *weights, struct error *error)
{
    const size_t n = design->at.nodes, width = design->at.coefficient_count + 1;
    TRY(regressors_sum_by_node(design, weights, self->shear, error));
    for (size_t i = 0; i < n; i++) {
        self->information[i] = self->shear[i];
        self->total_information += self->information[i];
    }
    for (size_t k = 1; k < width; k++) {
        const double *column = self->triangle + k * width;
        for (size_t earlier = 0; earlier < k; earlier++)
            vector_add(n, self->shear + k * n, -column[earlier], self->shear + earlier * n);
        vector_scale(n, 1 / column[k], self->shear + k * n);
    }
    return STATUS_OK;
}

/* In units of the nodes' standard errors, the effects have the precision I - V^T V once the
 * regressors are free to move. V's first row is halved in square, because raising every node
 * raises each pair twice. The patterns are V's singular vectors. */
static enum status find_patterns(struct whitening *self, size_t nodes, size_t width,
                                 double precision, struct error *error)
{
    for (size_t k = 0; k < width; k++)
        for (size_t i = 0; i < nodes; i++)
            if (self->information[i] > 0)
                self->patterns[k * nodes + i] =
                    self->shear[k * nodes + i] /
                    sqrt(self->information[i] * precision * (k ? 1 : 2));
    double spare[MOST_REGRESSORS];
    if (LAPACKE_dgesvd(LAPACK_COL_MAJOR, 'O', 'N', nodes, width, self->patterns, nodes,
                       self->mimicked, NULL, 1, NULL, 1, spare) != 0)
        return FAILED(error, "LAPACK could not compare the covariates with the node effects");
    for (size_t k = 0; k < width; k++) {
        self->mimicked[k] = fmin(self->mimicked[k] * self->mimicked[k], 1);
        self->pattern_count += self->mimicked[k] > LEAST_MIMICKED;
    }
    return STATUS_OK;
}

static enum status fit_node_effects(struct whitening *self, const struct design *design,
                                    const double *weights, double precision, struct error *error)
{
    const size_t n = design->at.nodes, width = design->at.coefficient_count + 1;
    self->information = doubles_allocate(n);
    self->shear = doubles_allocate(width * n);
    self->patterns = doubles_allocate(width * n);
    if (!self->information || !self->shear || !self->patterns)
        return OUT_OF_MEMORY(error);
    TRY(sum_over_partners(self, design, weights, error));
    TRY(find_patterns(self, n, width, precision, error));
    vector_scale(width * n, 1 / precision, self->shear);
    /* The least spread that the data could detect. */
    self->spread_scale = 1 / sqrt(1 + self->total_information / sqrt((double)n));
    return STATUS_OK;
}

enum status whitening_create(struct whitening *whitening, const struct design *design,
                             const struct prior *prior, struct error *error)
{
    *whitening = (struct whitening){0};
    const struct level_census census = census_of_network(design);
    for (size_t k = 0; k < design->at.gap_count; k++) {
        whitening->gap_scales[k] = 1 / sqrt(1 + census.counts[k + 1]);
        whitening->log_volume += log(whitening->gap_scales[k]);
    }
    double *weights = doubles_allocate(design->at.nodes), precision;
    if (!weights)
        return OUT_OF_MEMORY(error);
    weigh_nodes(design, &census, weights);
    enum status status = factor_regressors(whitening, design, prior, weights, &precision, error);
    if (status == STATUS_OK && design->at.local_count)
        status = fit_node_effects(whitening, design, weights, precision, error);
    free(weights);
    return status;
}

void whitening_free(struct whitening *whitening)
{
    free(whitening->triangle);
    free(whitening->information);
    free(whitening->shear);
    free(whitening->patterns);
    *whitening = (struct whitening){0};
}
