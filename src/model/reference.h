/* A family of normalised distributions with exact draws, one of which is fitted to the posterior
 * during warm-up and then serves as the hot end of the tempering path. */
#ifndef MODEL_REFERENCE_H
#define MODEL_REFERENCE_H

#include "model/model.h"

struct reference_family {
    /* The length of the statistics, and of the parameters that are fitted to their means. */
    size_t (*size)(const struct model *model);
    void (*statistics)(const struct model *model, const double *q, double *statistics);
    void (*fit)(const struct model *model, const double *means, double *parameters);
    /* With respect to the model's own measure. `gradient` may be NULL. */
    double (*log_density)(const struct model *model, const double *parameters, const double *q,
                          double *gradient);
    void (*draw)(const struct model *model, const double *parameters, struct random *random,
                 double *q);
};

/* For fits: the variance with these moments, or 1 if they show no movement. */
double reference_variance(double mean, double mean_square);

/* The model's own family; else uniform on compact blocks and Gaussian on flat ones; or NULL if a
 * block is neither. */
const struct reference_family *reference_family_of(const struct model *model);

#endif
