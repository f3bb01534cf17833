/* eta_ij = c + sum_p beta_p x_ijp + a_i + a_j + sum_k lambda_k U_ik U_jk, as it is on paper. */
#ifndef MODELS_EIGENMODEL_PREDICTOR_H
#define MODELS_EIGENMODEL_PREDICTOR_H

#include "input/network/tie_rows.h"
#include "models/eigenmodel/state.h"

#include <math.h>
#include <stdint.h>

enum {
    MOST_COVARIATES = 100
};

/* All but the last make a pair's value from its two nodes' values. */
enum covariate_kind {
    COVARIATE_SAME,
    COVARIATE_SUM,
    COVARIATE_DIFFERENCE,
    COVARIATE_PRODUCT,
    COVARIATE_OF_PAIRS,
};

/* As a term is written: "same", "sum" and so on, ending with NULL. */
extern const char *const term_names[];

struct covariate {
    enum covariate_kind kind;
    double *values; /* for each node, or nodes x nodes; NaN where one is missing */
};

/* What the parameters are applied to. */
struct design {
    struct state_layout at;
    const struct covariate *covariates; /* one for each coefficient */
    const struct tie_rows *rows;        /* the edges and the unobserved pairs */
};

static inline size_t covariate_size(const struct covariate *covariate, size_t nodes)
{
    return covariate->kind == COVARIATE_OF_PAIRS ? nodes * nodes : nodes;
}

static inline double covariate_at(const struct covariate *covariate, size_t nodes, size_t i,
                                  size_t j)
{
    const double *x = covariate->values;
    switch (covariate->kind) {
    case COVARIATE_SAME:
        return isnan(x[i] + x[j]) ? NAN : (double)(x[i] == x[j]);
    case COVARIATE_SUM:
        return x[i] + x[j];
    case COVARIATE_DIFFERENCE:
        return fabs(x[i] - x[j]);
    case COVARIATE_PRODUCT:
        return x[i] * x[j];
    default:
        return x[i * nodes + j];
    }
}

/* eta[j - first] for the pairs (i, j) with first <= j < end; NaN for a pair that lacks a covariate.
 */
void predict_row(const struct design *design, const double *parameters, size_t i, size_t first,
                 size_t end, double *eta);

static inline double predict_pair(const struct design *design, const double *parameters, size_t i,
                                  size_t j)
{
    double eta;
    predict_row(design, parameters, i, j, j + 1, &eta);
    return eta;
}

/* A pair has a level when eta plus a standard normal falls between `lower` and `lower + width`. The
 * lowest level's interval is given as its mirror image, so that `lower` is always finite. */
struct interval {
    double lower, width;
    double sign; /* -1 for the mirror image, else 1 */
};

/* One for each level, of which there are two more than gaps. */
void level_intervals(const struct state_layout *at, const double *parameters,
                     struct interval *intervals);
double level_log_probability(const struct interval *interval, double eta);

#endif
