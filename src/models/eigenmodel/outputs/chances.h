/* The probabilities of many pairs' edges, in one draw or summed over all. */
#ifndef MODELS_EIGENMODEL_OUTPUTS_CHANCES_H
#define MODELS_EIGENMODEL_OUTPUTS_CHANCES_H

#include "models/eigenmodel/outputs/latent.h"

/* Adds each pair's probability of a level above the lowest to `edges`; NaN if it lacks a covariate.
 * Unless `higher` is NULL, that gets what the mean level has beyond this. */
void chances_add(const struct latent_model *model, const double *parameters, struct pair_row row,
                 double *edges, double *higher);

/* Rows of pairs, and those two figures for each pair in turn. */
struct band {
    struct pair_row *rows;
    size_t row_count, pairs;
    double *edges, *higher;
};

/* Sets the figures to their means over the draws, as this share of the model's task. */
enum status band_average(struct band *band, struct latent_model *model, double share,
                         struct error *error);

#endif
