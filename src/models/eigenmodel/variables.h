/* What the eigenmodel writes to an output file. */
#ifndef MODELS_EIGENMODEL_VARIABLES_H
#define MODELS_EIGENMODEL_VARIABLES_H

#include "model/model.h"
#include "models/eigenmodel/predictor.h"

/* The name in /observed_data of the values of a covariate, by its number. */
#define COVARIATE_DATASET "covariate_%zu"

struct declarations {
    struct variable variables[7];
    struct observed observed[3 + MOST_COVARIATES];
    char covariate_datasets[MOST_COVARIATES][32];
};

#endif
