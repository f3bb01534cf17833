#include "models/eigenmodel/regressors.h"

#include "base/memory.h"

#include <lapacke.h>
#include <stdlib.h>

/* A stretch of a node's partners with no unobserved pair in it. All zeros comes before the first.
 */
struct stretch {
    size_t first, end;
    size_t entries, next; /* of the row that have been passed, and where the next one starts */
};

/* Goes through the partners of node i that come before `limit`. A stretch may be empty. */
static bool next_stretch(const struct tie_rows *rows, size_t i, size_t limit,
                         struct stretch *stretch)
{
    stretch->first = stretch->next;
    if (stretch->first >= limit)
        return false;
    size_t end = stretch->first <= i && i < limit ? i : limit;
    for (size_t k = rows->starts[i] + stretch->entries;
         k < rows->starts[i + 1] && rows->partners[k] < end; k++) {
        stretch->entries++;
        if (rows->levels[k] == PAIR_UNOBSERVED)
            end = rows->partners[k];
    }
    stretch->end = end;
    stretch->next = end + 1;
    return true;
}

/* The first column, from running sums of the weights, so that not every pair is visited. */
static enum status sum_weights(const struct tie_rows *rows, const double *weights, double *sums,
                               struct error *error)
{
    const size_t n = rows->nodes;
    double *running = doubles_allocate(n + 1);
    if (!running)
        return OUT_OF_MEMORY(error);
    for (size_t j = 0; j < n; j++)
        running[j + 1] = running[j] + weights[j];
    for (size_t i = 0; i < n; i++)
        for (struct stretch stretch = {0}; next_stretch(rows, i, n, &stretch);)
            sums[i] += weights[i] * (running[stretch.end] - running[stretch.first]);
    free(running);
    return STATUS_OK;
}

enum status regressors_sum_by_node(const struct design *design, const double *weights, double *sums,
                                   struct error *error)
{
    const size_t n = design->at.nodes;
    for (size_t p = 0; p < design->at.coefficient_count; p++)
        for (size_t i = 0; i < n; i++)
            for (struct stretch stretch = {0}; next_stretch(design->rows, i, n, &stretch);)
                for (size_t j = stretch.first; j < stretch.end; j++)
                    sums[(p + 1) * n + i] +=
                        weights[i] * weights[j] * covariate_at(&design->covariates[p], n, i, j);
    return sum_weights(design->rows, weights, sums, error);
}

/* Without covariates, X^T W X is the sum of the pairs' weights. */
static enum status accumulate_ones(const struct design *design, const double *weights,
                                   double *triangle, struct error *error)
{
    double *sums = doubles_allocate(design->at.nodes), total = 0;
    const enum status status =
        sums ? sum_weights(design->rows, weights, sums, error) : OUT_OF_MEMORY(error);
    for (size_t i = 0; sums && i < design->at.nodes; i++)
        total += sums[i] / 2;
    *triangle = sqrt(*triangle * *triangle + total);
    free(sums);
    return status;
}

/* The rows of the pairs (i, j) with j < i, in columns of `nodes` numbers. Returns their count. */
static size_t fill_rows(const struct design *design, const double *weights, size_t i, double *rows)
{
    const size_t n = design->at.nodes;
    size_t count = 0;
    for (struct stretch stretch = {0}; next_stretch(design->rows, i, i, &stretch);) {
        for (size_t j = stretch.first; j < stretch.end; j++, count++) {
            const double root = rows[count] = weights ? sqrt(weights[i] * weights[j]) : 1;
            for (size_t p = 0; p < design->at.coefficient_count; p++)
                rows[(p + 1) * n + count] = root * covariate_at(&design->covariates[p], n, i, j);
        }
    }
    return count;
}

enum status regressors_accumulate(const struct design *design, const double *weights,
                                  double *triangle, struct error *error)
{
    const size_t n = design->at.nodes, width = design->at.coefficient_count + 1;
    if (width == 1 && weights)
        return accumulate_ones(design, weights, triangle, error);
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
