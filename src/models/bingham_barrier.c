/* Give B zeros up to order n, and sort the eigenvalues a of A and b of B. At a mode of the
 * quadratic term, X takes B's k-th eigenvector to plus or minus A's. Signs change by turning in the
 * plane of two neighbours, over a barrier of (a_{k+1} - a_k)(b_{k+1} - b_k), and every turn is
 * needed to reach all the modes. A pull by C in that plane, along the modes or across
 * them, leaves at least gap (1 - pull / (2 gap))^2 of a barrier. */
#include "models/bingham_barrier.h"

#include "base/memory.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

/* In log density. Past this, a run of the default length may never cross. */
#define TRAPPING_BARRIER 5.0

struct spectrum {
    size_t order;
    double *values, *vectors; /* upwards; one after another */
};

static enum status decompose(struct spectrum *spectrum, size_t n, const double *matrix,
                             struct error *error)
{
    *spectrum = (struct spectrum){n, doubles_allocate(n), doubles_allocate(n * n)};
    if (!spectrum->values || !spectrum->vectors)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            spectrum->vectors[i * n + j] = matrix[i * n + j] / 2 + matrix[j * n + i] / 2;
    const lapack_int order = (lapack_int)n;
    if (LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'U', order, spectrum->vectors, order,
                       spectrum->values) != 0)
        return BAD_INPUT(error, "the quadratic term has no eigenvalues; check its scale");
    return STATUS_OK;
}

/* B's eigenvalue at place k of n, where the zeros follow the negative ones. */
struct column {
    double value;
    const double *vector; /* NULL for one of the zeros */
};

static struct column column_at(const struct spectrum *b, size_t n, size_t k)
{
    const size_t p = b->order;
    if (k < p && b->values[k] < 0)
        return (struct column){b->values[k], b->vectors + k * p};
    if (k + p >= n && b->values[k + p - n] >= 0)
        return (struct column){b->values[k + p - n], b->vectors + (k + p - n) * p};
    return (struct column){0, NULL};
}

static double pull(const struct matrix *c, const double *direction, struct column column)
{
    double sum = 0;
    for (size_t i = 0; column.vector && i < c->rows; i++)
        for (size_t j = 0; j < c->columns; j++)
            sum += direction[i] * c->values[i * c->columns + j] * column.vector[j];
    return fabs(sum);
}

static double highest_barrier(const struct matrix *c, const struct spectrum *a,
                              const struct spectrum *b)
{
    const size_t n = a->order;
    double highest = 0;
    for (size_t k = 0; k + 1 < n; k++) {
        const struct column low = column_at(b, n, k), high = column_at(b, n, k + 1);
        const double gap = (a->values[k + 1] - a->values[k]) * (high.value - low.value);
        double pulls = 0;
        for (size_t i = k; gap > highest && i <= k + 1; i++)
            pulls += pull(c, a->vectors + i * n, low) + pull(c, a->vectors + i * n, high);
        if (pulls < 2 * gap)
            highest = fmax(highest, gap * pow(1 - pulls / (2 * gap), 2));
    }
    return highest;
}

enum status bingham_barrier_may_trap(const struct matrix *c, const double *a, const double *b,
                                     bool *may_trap, struct error *error)
{
    struct spectrum of_a, of_b = {0};
    enum status status = decompose(&of_a, c->rows, a, error);
    if (status == STATUS_OK)
        status = decompose(&of_b, c->columns, b, error);
    *may_trap = status == STATUS_OK && highest_barrier(c, &of_a, &of_b) > TRAPPING_BARRIER;
    free(of_a.values);
    free(of_a.vectors);
    free(of_b.values);
    free(of_b.vectors);
    return status;
}
