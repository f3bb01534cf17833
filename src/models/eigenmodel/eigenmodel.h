/* Hoff's network eigenmodel: nodes i < j are joined with probability Phi(eta_ij), where
 * eta = c + U diag(lambda) U^T and U has orthonormal columns. Covariates and node effects may
 * add to eta, as predictor.h says, and a tie may have one of several ordered levels. */
#ifndef MODELS_EIGENMODEL_EIGENMODEL_H
#define MODELS_EIGENMODEL_EIGENMODEL_H

#include "model/model.h"
#include "models/eigenmodel/prior.h"

#define EIGENMODEL_FACTORS 3

static inline struct prior eigenmodel_default_prior(size_t nodes)
{
    return (struct prior){.eigenvalue_variance = (double)nodes,
                          .intercept_variance = 100,
                          .coefficient_variance = 100};
}

extern const struct model_type eigenmodel_type;
extern const struct reference_family eigenmodel_reference;
extern const struct mode_family eigenmodel_modes;
extern const struct model_analysis eigenmodel_analysis;
extern const struct command eigenmodel_simulate;

const struct state_layout *eigenmodel_layout(const struct model *model);
/* A uniform U, if there is one. */
void eigenmodel_draw_frame(const struct model *model, struct random *random, double *q);

#endif
