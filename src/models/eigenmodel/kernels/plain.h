/* The eigenmodel's likelihood as it is written on paper: the reference for the vector kernels. */
#ifndef MODELS_EIGENMODEL_KERNELS_PLAIN_H
#define MODELS_EIGENMODEL_KERNELS_PLAIN_H

#include "models/eigenmodel/predictor.h"

double plain_log_likelihood(const struct design *design, const double *parameters);
void plain_gradient(const struct design *design, const double *parameters, double *gradient);

#endif
