/* Finds covariates that lack values, are constant, or follow from others. */
#ifndef MODELS_EIGENMODEL_SCREENING_H
#define MODELS_EIGENMODEL_SCREENING_H

#include "models/eigenmodel/covariates.h"

enum status screen_covariates(const struct covariates *covariates, struct network *network,
                              struct config *config, struct error *error);

#endif
