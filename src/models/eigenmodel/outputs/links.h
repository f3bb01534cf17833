/* The posterior probability of an edge, for every pair of the eigenmodel's nodes. */
#ifndef MODELS_EIGENMODEL_OUTPUTS_LINKS_H
#define MODELS_EIGENMODEL_OUTPUTS_LINKS_H

#include "models/eigenmodel/outputs/latent.h"

struct link {
    uint32_t node, other_node;
    /* Of a level above the lowest, and the mean level. NaN for a pair that lacks a covariate. */
    float probability, mean_level;
    int8_t observed; /* the level, or -1 for an unobserved pair */
};

struct links {
    struct link *items; /* the pairs with node < other_node, by rows */
    size_t count;
};

/* Needs the model's ties. Call the destructor whether or not this succeeds. */
enum status links_create(struct links *links, const struct latent_model *model,
                         struct error *error);
void links_free(struct links *links);
/* Keeps the `most` likeliest pairs that have no observed edge, likeliest first. */
void links_keep_predictions(struct links *links, size_t most);

#endif
