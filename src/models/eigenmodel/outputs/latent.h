/* The eigenmodel's data and draws, as a pool of files holds them. */
#ifndef MODELS_EIGENMODEL_OUTPUTS_LATENT_H
#define MODELS_EIGENMODEL_OUTPUTS_LATENT_H

#include "analysis/pool.h"
#include "console/bar.h"
#include "models/eigenmodel/outputs/pair_kernel.h"
#include "models/eigenmodel/predictor.h"

/* The covariates that a file holds. All zeros is none. */
struct stored_covariates {
    struct trace_labels names;
    struct covariate items[MOST_COVARIATES];
    size_t sizes[MOST_COVARIATES];
};

/* Call the destructor whether or not this succeeds. */
enum status stored_covariates_read(struct stored_covariates *covariates,
                                   const struct trace_file *file, struct error *error);
void stored_covariates_free(struct stored_covariates *covariates);

struct latent_model {
    const struct pool *pool;
    size_t thin; /* every thin-th draw is visited, after rounding up to a multiple of U's stride */
    struct trace_labels names;
    struct design design; /* its rows are NULL until they are read */
    struct stored_covariates covariates;
    struct tie_rows rows;
    const struct pair_kernel *kernel;
    struct cdf_polynomials cdf;

    const char *task; /* what the bar says is being worked out */
    struct bar bar;
    double progress; /* the share of that which is done */
};

struct latent_draw {
    const double *u; /* by rows */
    const double *eigenvalues;
    const double *parameters; /* all of them, as state.h lays them out */
};

/* Call the destructor whether or not this succeeds. */
enum status latent_model_create(struct latent_model *model, const struct pool *pool, size_t thin,
                                const char *task, struct error *error);
void latent_model_free(struct latent_model *model);
enum status latent_model_read_ties(struct latent_model *model, struct error *error);

/* How many draws are visited. */
size_t latent_model_draws(const struct latent_model *model);
/* Thins them to about this many, and at least one of each chain. */
void latent_model_thin_to(struct latent_model *model, size_t draws);
/* A visit is this share of the task. */
enum status latent_model_visit(struct latent_model *model, double share,
                               void (*visit)(void *context, const struct latent_draw *draw),
                               void *context, struct error *error);

/* A draw's signature, by which its mode is known: how many eigenvalues are positive. */
size_t latent_signature(const double *eigenvalues, size_t factors);

#endif
