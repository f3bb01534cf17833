/* The covariates that a config asks for: those of pairs, and then the terms of node columns. */
#ifndef MODELS_EIGENMODEL_COVARIATES_H
#define MODELS_EIGENMODEL_COVARIATES_H

#include "input/network/network.h"
#include "input/text/names.h"
#include "models/eigenmodel/predictor.h"

/* All zeros is none. */
struct covariates {
    struct names names; /* such as "distance" and "same(sex)" */
    struct covariate items[MOST_COVARIATES];
};

/* Refuses an observed pair that lacks a value, unless the config lets it become unobserved. Appends
 * to the network's description and warnings. Call the destructor whether or not this succeeds. */
enum status covariates_read(struct covariates *covariates, struct network *network,
                            struct config *config, struct error *error);
void covariates_free(struct covariates *covariates);

/* The keys that it reads, for which the covariates themselves stand. Ends with NULL. */
extern const char *const covariate_keys[];

#endif
