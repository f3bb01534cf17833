/* The predictors of a row of pairs and their Phi, in double precision on each instruction set.
 *
 * With t = |x|, the tail is Phi(-t) = 2^y s P(2 s - 1), where y = -t^2 / (2 log 2) and
 * s = 1 / (1 + t / CDF_SCALE). P and the fractional part of the power are polynomials. The relative
 * error is below 1e-9. */
#ifndef MODELS_EIGENMODEL_OUTPUTS_PAIR_KERNEL_H
#define MODELS_EIGENMODEL_OUTPUTS_PAIR_KERNEL_H

#include "base/simd/simd.h"
#include "models/eigenmodel/state.h"

#include <stdint.h>

#define CDF_SCALE 4.5
/* Beyond this the tail stays as it is there, about 1e-300. */
#define CDF_REACH 37.0

enum {
    CDF_TAIL_TERMS = 14,
    CDF_POWER_TERMS = 8,
};

/* From the constant term up. */
struct cdf_polynomials {
    double tail[CDF_TAIL_TERMS], power[CDF_POWER_TERMS];
};

/* The pairs of one node with `count` others: those of a list from its place `first` on or, with no
 * list, those from the node `first` on. */
struct pair_row {
    size_t node;
    const uint32_t *others;
    size_t first, count;
};

static inline size_t pair_row_other(const struct pair_row *row, size_t k)
{
    return row->others ? row->others[row->first + k] : row->first + k;
}

struct pair_kernel {
    /* eta without the covariates. */
    void (*predict)(const struct state_layout *at, const double *parameters, struct pair_row row,
                    double *eta);
    /* sums[k] += Phi(x[k] - shift). */
    void (*add_cdfs)(const struct cdf_polynomials *polynomials, size_t count, const double *x,
                     double shift, double *sums);
};

extern const struct pair_kernel pair_kernel_portable, pair_kernel_avx2, pair_kernel_avx512;

const struct pair_kernel *pair_kernel_for(enum simd_path path);
struct cdf_polynomials cdf_polynomials_fit(void);

#endif
