/* Finds covariates that lack values, are constant, or follow from others, and those that the priors
 * would hold back. */
#ifndef MODELS_EIGENMODEL_SCREENING_H
#define MODELS_EIGENMODEL_SCREENING_H

#include "models/eigenmodel/covariates.h"
#include "models/eigenmodel/prior.h"

enum status screen_covariates(const struct covariates *covariates, struct network *network,
                              struct config *config, struct error *error);
void screen_units(const struct covariates *covariates, const struct prior *prior,
                  struct network *network);

#endif
