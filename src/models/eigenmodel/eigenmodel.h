/* Hoff's network eigenmodel: nodes i < j are joined with probability Phi(eta_ij), where
 * eta = c + U diag(lambda) U^T and U has orthonormal columns. */
#ifndef MODELS_EIGENMODEL_EIGENMODEL_H
#define MODELS_EIGENMODEL_EIGENMODEL_H

#include "model/model.h"
#include "models/eigenmodel/state.h"

/* The defaults. That of the eigenvalues' variance is the number of nodes. */
#define EIGENMODEL_FACTORS 3
#define EIGENMODEL_INTERCEPT_VARIANCE 100.0

extern const struct model_type eigenmodel_type;
extern const struct reference_family eigenmodel_reference;
extern const struct model_analysis eigenmodel_analysis;
extern const struct command eigenmodel_simulate;

const struct state_layout *eigenmodel_layout(const struct model *model);

#endif
