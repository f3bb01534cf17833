#include "models/eigenmodel/regressors.h"

#include "base/memory.h"
#include "input/network/network.h"

#include <lapacke.h>
#include <stdlib.h>

/* The rows of the pairs (i, j) with j < i, in columns of `nodes` numbers. Returns their count. */
static size_t fill_rows(const struct design *design, const double *weights, size_t i, double *rows)
{
    const size_t n = design->at.nodes;
    size_t count = 0;
    for (size_t j = 0; j < i; j++) {
        if (design->ties[i * n + j] == PAIR_UNOBSERVED)
            continue;
        const double root = rows[count] = weights ? sqrt(weights[i] * weights[j]) : 1;
        for (size_t p = 0; p < design->at.coefficient_count; p++)
            rows[(p + 1) * n + count] = root * covariate_at(&design->covariates[p], n, i, j);
        count++;
    }
    return count;
}

enum status regressors_accumulate(const struct design *design, const double *weights,
                                  double *triangle, struct error *error)
{
    const size_t n = design->at.nodes, width = design->at.coefficient_count + 1;
    double *rows = doubles_allocate((n + 2) * width);
    if (!rows)
        return OUT_OF_MEMORY(error);
    double *reflectors = rows + n * width, *work = reflectors + width;
    lapack_int failure = 0;
    for (size_t i = 1; i < n && !failure; i++) {
        const size_t count = fill_rows(design, weights, i, rows);
        failure = LAPACKE_dtpqrt_work(LAPACK_COL_MAJOR, count, width, 0, 1, triangle, width, rows,
                                      n, reflectors, 1, work);
    }
    free(rows);
    return failure ? FAILED(error, "LAPACK could not factor the covariates") : STATUS_OK;
}
