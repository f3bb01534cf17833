/* Networks drawn from the eigenmodel. */
#ifndef MODELS_EIGENMODEL_SIMULATION_H
#define MODELS_EIGENMODEL_SIMULATION_H

#include "base/error.h"
#include "models/eigenmodel/predictor.h"
#include "models/eigenmodel/prior.h"

struct simulation {
    struct design design; /* its rows are NULL, or say which pairs are to stay unobserved */
    struct prior prior;
    /* Each of these departs from the prior, unless it is NULL or NaN. */
    const double *eigenvalues, *coefficients, *thresholds;
    double intercept, spread;
    double degree; /* sets the intercept to give this mean degree */
    double hubs;   /* the spread of the log lengths of U's rows; 0 is uniform */
};

/* The true values, with the eigenvalues in falling order. */
enum status simulation_draw_parameters(const struct simulation *simulation, struct random *random,
                                       double *parameters, struct error *error);
/* Call the destructor of `ties`, which is all zeros before, whether or not this succeeds. */
enum status simulation_draw_ties(const struct simulation *simulation, struct random *random,
                                 const double *parameters, struct tie_rows *ties,
                                 struct error *error);

#endif
