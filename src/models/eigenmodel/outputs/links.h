/* The posterior probability of an edge, for the pairs of the eigenmodel's nodes. The pairs are
 * taken a band at a time, and the draws are read again for each, so memory is bounded. */
#ifndef MODELS_EIGENMODEL_OUTPUTS_LINKS_H
#define MODELS_EIGENMODEL_OUTPUTS_LINKS_H

#include "models/eigenmodel/outputs/latent.h"

struct link {
    uint32_t node, other_node; /* the first is the lesser */
    /* Of a level above the lowest, and the mean level. NaN for a pair that lacks a covariate. */
    float probability, mean_level;
    int8_t observed; /* the level, or -1 for an unobserved pair */
};

/* Returns false to be given no more. */
typedef bool link_receiver(const struct latent_model *model, const struct link *link);

/* These need the model's ties. The first gives every pair, by rows. */
enum status links_list_all(struct latent_model *model, link_receiver *receive, struct error *error);
/* The `most` likeliest pairs that have no observed edge, likeliest first. */
enum status links_list_likeliest(struct latent_model *model, size_t most, link_receiver *receive,
                                 struct error *error);

#endif
