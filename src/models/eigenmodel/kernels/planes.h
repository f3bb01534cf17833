/* The covariates as the kernels read them: of moderate size, and in both precisions. */
#ifndef MODELS_EIGENMODEL_KERNELS_PLANES_H
#define MODELS_EIGENMODEL_KERNELS_PLANES_H

#include "models/eigenmodel/kernels/tiling.h"

/* The covariate is offset + scale x, where x is made from the values as its kind says. One of pairs
 * has a value for each of the tiling's places. The others have one for each node, so that they take
 * no room and are combined in registers. */
struct plane {
    enum covariate_kind kind;
    double offset, scale;
    double *values;
    float *single_values;
};

/* Call plane_free whether or not this succeeds. */
enum status plane_create(struct plane *plane, const struct covariate *covariate, size_t nodes,
                         const struct tiling *tiling, struct error *error);
void plane_free(struct plane *plane);

#endif
