/* The constants of coordinates.h, which names them, from the data alone. */
#ifndef MODELS_EIGENMODEL_WHITENING_H
#define MODELS_EIGENMODEL_WHITENING_H

#include "input/network/network.h"
#include "models/eigenmodel/predictor.h"
#include "models/eigenmodel/prior.h"

enum {
    MOST_REGRESSORS = MOST_COVARIATES + 1
};

struct whitening {
    double *triangle; /* R, by columns, with a 1 in its corner */
    double gap_scales[MAX_LEVELS];
    double log_volume; /* what those two add to the log Jacobian */

    /* With node effects. The matrices have a row of `nodes` numbers for each regressor or pattern.
     */
    double *information, total_information; /* h */
    double spread_scale;
    double *shear;    /* G */
    double *patterns; /* orthonormal */
    double mimicked[MOST_REGRESSORS];
    size_t pattern_count;
};

/* Call whitening_free whether or not this succeeds. */
enum status whitening_create(struct whitening *whitening, const struct design *design,
                             const struct prior *prior, struct error *error);
void whitening_free(struct whitening *whitening);

#endif
