/* The law of the eigenvalues of weak factors, whose columns a part leaves uniform.
 *
 * In falling order, each magnitude has a logistic law that is cut off at 0 and at the magnitude
 * before it. The number of positive signs has a law of its own, which gives every number a chance.
 */
#ifndef MODELS_EIGENMODEL_MODES_WEAK_FACTORS_H
#define MODELS_EIGENMODEL_MODES_WEAK_FACTORS_H

#include "base/random.h"

size_t weak_factors_size(size_t count);

/* Each of the samples, which begin `stride` apart, has `count` eigenvalues by falling magnitude. */
void weak_factors_fit(size_t count, const double *samples, size_t stride, size_t sample_count,
                      double *parameters);

/* By volume on the eigenvalues in any order, though they come by falling magnitude, all below
 * `ceiling`. `slopes` gets the derivative by the ceiling and then those by the eigenvalues. */
double weak_factors_log_density(size_t count, const double *parameters, double ceiling,
                                const double *eigenvalues, double *slopes);

/* By falling magnitude. */
void weak_factors_draw(size_t count, const double *parameters, double ceiling,
                       struct random *random, double *eigenvalues);

#endif
