/* Networks drawn from the posterior predictive, on the pairs that were observed. An edge is a tie
 * above the lowest level. */
#ifndef MODELS_EIGENMODEL_OUTPUTS_REPLICATES_H
#define MODELS_EIGENMODEL_OUTPUTS_REPLICATES_H

#include "models/eigenmodel/outputs/graph.h"
#include "models/eigenmodel/outputs/latent.h"

/* Thins the draws further, if need be, so that their networks have about this many pairs in all,
 * and number from about 20 to 400. Returns that number. */
size_t replicates_afford(struct latent_model *model, double pairs);

/* Shows the observed network as number 0, and then one for each draw. Needs the model's ties. */
enum status replicates_visit(struct latent_model *model,
                             void (*visit)(void *context, size_t number, const struct graph *graph),
                             void *context, struct error *error);

struct quantiles {
    double q5, median, q95;
};

/* Sorts the values. */
struct quantiles replicates_quantiles(double *values, size_t count);

#endif
