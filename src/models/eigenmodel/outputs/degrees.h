/* Each node's degree, against its degrees in networks drawn from the posterior. */
#ifndef MODELS_EIGENMODEL_OUTPUTS_DEGREES_H
#define MODELS_EIGENMODEL_OUTPUTS_DEGREES_H

#include "models/eigenmodel/outputs/replicates.h"

struct degree_check {
    size_t node, observed;
    struct quantiles own;    /* of this node's degree */
    struct quantiles ranked; /* of the degree of whichever node has its place in a drawn network */
};

struct degrees {
    struct degree_check *items; /* one for each node, in falling order of observed degree */
    size_t replicates;
};

/* Needs the model's ties. Call the destructor whether or not this succeeds. */
enum status degrees_create(struct degrees *degrees, struct latent_model *model,
                           struct error *error);
void degrees_free(struct degrees *degrees);

#endif
