/* What the generated C shares with runtime.c, which is the same for every model. */
#ifndef MMHMC_RUNTIME_H
#define MMHMC_RUNTIME_H

#include <mmhmc/model.h>

#include <stdint.h>

struct pools {
    const double *constants, *data;
    const int64_t *sizes, *indices;
    double *work;
};

/* Compilers trust `restrict` only on parameters. */
#define POOLS                                                                                      \
    const double *restrict constants, const double *restrict data, const int64_t *restrict sizes,  \
        const int64_t *restrict indices, double *restrict work
#define POOLS_OF(pools)                                                                            \
    (pools)->constants, (pools)->data, (pools)->sizes, (pools)->indices, (pools)->work

struct equations {
    void (*constraint)(void *pools, const double *q, double *g);
    void (*jacobian)(void *pools, const double *q, double *jacobian);
};

/* One for each implicit block, in order. */
extern const struct equations generated_equations[];
/* The model's name, and then all that description.py writes. */
extern const char model_description[];

int runtime_create(struct mmhmc_setup *setup, void **data);
void runtime_destroy(void *data);

#endif
