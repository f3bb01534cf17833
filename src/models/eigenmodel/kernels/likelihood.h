/* The eigenmodel's likelihood through the vector kernels. */
#ifndef MODELS_EIGENMODEL_KERNELS_LIKELIHOOD_H
#define MODELS_EIGENMODEL_KERNELS_LIKELIHOOD_H

#include "base/simd/simd.h"
#include "models/eigenmodel/kernels/probit.h"
#include "models/eigenmodel/kernels/tiling.h"
#include "models/eigenmodel/state.h"

struct likelihood;

/* Each instruction set's file defines a few vector operations, and builds the two functions from
 * them by including force.h and potential.h. */
struct kernel {
    size_t lanes; /* of single precision */
    /* In double precision, to a relative error below 1e-10. */
    double (*log_likelihood)(const struct likelihood *likelihood, const double *q);
    /* In single precision and with an approximate link: good only for steering proposals. */
    void (*gradient)(const struct likelihood *likelihood, const double *q, double *gradient);
};

extern const struct kernel kernel_portable, kernel_avx2, kernel_avx512;

struct likelihood {
    const struct kernel *kernel;
    struct state_layout at;
    bool is_coarse; /* which fit of hazard_fit.h the gradient uses */
    struct tiling tiling;
    struct probit_piece *pieces;
    /* Workspace, each of at.factors columns of tiling.padded_nodes numbers. */
    double *u, *scaled_u;
    float *single_u, *single_scaled_u, *product;
};

const struct kernel *kernel_for(enum simd_path path);

/* Call likelihood_free whether or not this succeeds. */
enum status likelihood_create(struct likelihood *likelihood, const struct kernel *kernel,
                              const struct network *network, const struct state_layout *at,
                              struct error *error);
void likelihood_free(struct likelihood *likelihood);

#endif
