/* Upper bounds on the posterior probabilities of edges, by which most pairs are ruled out unseen.
 *
 * With x_i = U_i |lambda|^(1/2), a draw has eta_ij <= c + a_i + a_j + |x_i| |x_j| + the most that
 * the covariates can add. The nodes are ordered from hubs to leaves and cut into groups. The
 * largest a and |x| of two groups then bound all their pairs in that draw, and the mean over the
 * draws of Phi of that bounds their probabilities. */
#ifndef MODELS_EIGENMODEL_OUTPUTS_CEILINGS_H
#define MODELS_EIGENMODEL_OUTPUTS_CEILINGS_H

#include "models/eigenmodel/outputs/latent.h"

enum {
    CEILING_GROUPS = 96
};

struct ceilings {
    uint32_t *order;
    size_t starts[CEILING_GROUPS + 1]; /* each group's first place in that order */
    double *bounds;                    /* groups x groups, up to the diagonal */
};

/* Call the destructor whether or not this succeeds. */
enum status ceilings_create(struct ceilings *ceilings, struct latent_model *model, double share,
                            struct error *error);
void ceilings_free(struct ceilings *ceilings);

/* Of the places before this one, only so many at the front can have a pair with it whose
 * probability is `least` or more. */
size_t ceilings_width(const struct ceilings *ceilings, size_t place, double least);

#endif
