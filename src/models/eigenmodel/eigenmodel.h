/* Hoff's network eigenmodel: nodes i < j are joined with probability Phi(eta_ij), where
 * eta = c + U diag(lambda) U^T and U has orthonormal columns.
 *
 * A state is U, column after column, then lambda, then c. */
#ifndef MODELS_EIGENMODEL_EIGENMODEL_H
#define MODELS_EIGENMODEL_EIGENMODEL_H

#include "model/model.h"

/* The defaults. That of the eigenvalues' variance is the number of nodes. */
#define EIGENMODEL_RANK 3
#define EIGENMODEL_INTERCEPT_VARIANCE 100.0

extern const struct model_type eigenmodel_type;
extern const struct reference_family eigenmodel_reference;

#endif
