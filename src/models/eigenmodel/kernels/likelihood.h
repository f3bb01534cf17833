/* The eigenmodel's likelihood through the vector kernels. */
#ifndef MODELS_EIGENMODEL_KERNELS_LIKELIHOOD_H
#define MODELS_EIGENMODEL_KERNELS_LIKELIHOOD_H

#include "base/simd/simd.h"
#include "base/threads.h"
#include "models/eigenmodel/kernels/planes.h"
#include "models/eigenmodel/kernels/probit.h"
#include "models/eigenmodel/kernels/series.h"

/* A job may run two kinds of task at once. */
#define MOST_JOB_TASKS (2 * (size_t)MOST_TASKS)

struct likelihood;

/* Each instruction set's file defines a few vector operations, and builds the two functions from
 * them by including evaluation.h. */
struct kernel {
    size_t lanes; /* of single precision */
    /* In double precision, to a relative error below 1e-10. */
    double (*log_likelihood)(const struct likelihood *likelihood, const double *parameters);
    /* In single precision and with an approximate link: good only for steering proposals. */
    void (*gradient)(const struct likelihood *likelihood, const double *parameters,
                     double *gradient);
};

extern const struct kernel kernel_portable, kernel_avx2, kernel_avx512;

struct likelihood {
    const struct kernel *kernel;
    struct state_layout at;
    bool is_coarse; /* which fit of hazard_fit.h the gradient uses */
    struct tiling tiling;
    struct plane planes[MOST_COVARIATES];
    struct probit_piece *pieces;
    struct series *series; /* NULL if all pairs are always visited */
    size_t threads;        /* that there is workspace for */
    /* Workspace, in columns of tiling.padded_nodes numbers: one for each factor, and a last one for
     * the node effects, which the scaled arrays hold. The product is followed by one more for each
     * thread. */
    double *u, *scaled_u;
    float *single_u, *single_scaled_u, *product;
    double *task_sums;
};

const struct kernel *kernel_for(enum simd_path path);

/* It takes at most the threads of threads_count. Call likelihood_free whether or not this succeeds.
 */
enum status likelihood_create(struct likelihood *likelihood, const struct kernel *kernel,
                              const struct design *design, struct error *error);
void likelihood_free(struct likelihood *likelihood);

/* The intercept that goes with the planes. */
double likelihood_origin(const struct likelihood *likelihood, const double *parameters);

#endif
