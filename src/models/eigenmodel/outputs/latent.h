/* The eigenmodel's network and draws, as a pool of files holds them. */
#ifndef MODELS_EIGENMODEL_OUTPUTS_LATENT_H
#define MODELS_EIGENMODEL_OUTPUTS_LATENT_H

#include "analysis/pool.h"

struct latent_model {
    const struct pool *pool;
    size_t nodes, factors;
    size_t thin; /* every thin-th draw is visited */
    struct trace_labels names;
};

struct latent_draw {
    const double *u; /* by rows */
    const double *eigenvalues;
    double intercept;
};

/* Call the destructor whether or not this succeeds. */
enum status latent_model_create(struct latent_model *model, const struct pool *pool, size_t thin,
                                struct error *error);
void latent_model_free(struct latent_model *model);

enum status latent_model_visit(const struct latent_model *model,
                               void (*visit)(void *context, const struct latent_draw *draw),
                               void *context, struct error *error);
/* nodes x nodes codes: 1 for an edge, 0 for none, -1 for an unobserved pair. */
enum status latent_model_network(const struct latent_model *model, int8_t *codes,
                                 struct error *error);

/* A draw's signature, by which its mode is known: how many eigenvalues are positive. */
size_t latent_signature(const double *eigenvalues, size_t factors);

#endif
