/* The eigenmodel's part for one mode, in the functions of struct mode_family.
 *
 * A form is a number of strong factors. In the coordinates of chart.h those have Gaussian rows, and
 * C shares one Gaussian with the global coordinates. The other factors are weak: they have no
 * direction of their own, so their columns are uniform beside the strong ones. */
#ifndef MODELS_EIGENMODEL_MODES_PART_H
#define MODELS_EIGENMODEL_MODES_PART_H

#include "model/model.h"

size_t eigenmodel_part_form_count(const struct model *model);
size_t eigenmodel_part_size(const struct model *model);
bool eigenmodel_part_fit(const struct model *model, size_t strong, const double *draws,
                         size_t count, double *parameters);
double eigenmodel_part_log_density(const struct model *model, const double *parameters,
                                   const double *q, double wanted_above, double *gradient,
                                   double *work);
void eigenmodel_part_draw(const struct model *model, const double *parameters,
                          struct random *random, double *q, double *work);

#endif
