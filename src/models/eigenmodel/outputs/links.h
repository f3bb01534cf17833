/* The posterior probability of an edge, for every pair of the eigenmodel's nodes. */
#ifndef MODELS_EIGENMODEL_OUTPUTS_LINKS_H
#define MODELS_EIGENMODEL_OUTPUTS_LINKS_H

#include "models/eigenmodel/outputs/latent.h"

struct link {
    uint32_t node, other_node;
    float probability;
    int8_t observed; /* 1 for an edge, 0 for none, -1 for an unobserved pair */
};

struct links {
    struct link *items; /* the pairs with node < other_node, by rows */
    size_t count;
};

/* Call the destructor whether or not this succeeds. */
enum status links_create(struct links *links, const struct latent_model *model,
                         struct error *error);
void links_free(struct links *links);
/* Keeps the `most` likeliest pairs that have no observed edge, likeliest first. */
void links_keep_predictions(struct links *links, size_t most);

#endif
