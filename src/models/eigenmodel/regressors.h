/* The matrix X of the regression: a row for each observed pair, with a one and then its covariates.
 */
#ifndef MODELS_EIGENMODEL_REGRESSORS_H
#define MODELS_EIGENMODEL_REGRESSORS_H

#include "base/error.h"
#include "models/eigenmodel/predictor.h"

/* Updates the upper triangle R, which goes by columns, so that R^T R grows by X^T W X. Pair (i, j)
 * has the weight weights[i] weights[j], or 1 if that is NULL. X^T X is never formed, so a covariate
 * may lie far from zero. */
enum status regressors_accumulate(const struct design *design, const double *weights,
                                  double *triangle, struct error *error);
/* Adds to sums[k * nodes + i] the weighted sum of column k of X over the pairs of node i. */
enum status regressors_sum_by_node(const struct design *design, const double *weights, double *sums,
                                   struct error *error);

#endif
