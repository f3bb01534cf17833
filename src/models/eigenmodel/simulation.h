/* Networks drawn from the eigenmodel. */
#ifndef MODELS_EIGENMODEL_SIMULATION_H
#define MODELS_EIGENMODEL_SIMULATION_H

#include "base/error.h"
#include "base/random.h"
#include "models/eigenmodel/state.h"

struct simulation {
    size_t nodes, factors; /* 0 < factors < nodes */
    double eigenvalue_variance, intercept_variance;
    /* Each of these departs from the prior. */
    const double *eigenvalues; /* or NULL */
    double intercept;          /* or NaN */
    double degree;             /* sets the intercept to give this mean degree; or NaN */
    double hubs;               /* the spread of the log lengths of U's rows; 0 is uniform */
};

static inline struct state_layout simulation_layout(const struct simulation *simulation)
{
    return state_layout_plain(simulation->nodes, simulation->factors);
}

/* The true values as a state, with the eigenvalues in falling order. */
enum status simulation_draw_state(const struct simulation *simulation, struct random *random,
                                  double *q, struct error *error);
/* A nodes x nodes matrix, as in struct network. */
void simulation_draw_edges(const struct simulation *simulation, struct random *random,
                           const double *q, int8_t *adjacency);

#endif
