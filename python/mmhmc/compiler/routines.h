/* What the generated C does to whole arrays. Each works in place on `size` numbers in rows of `n`.
 * NAME_back turns the adjoints `b` of the result `x` into those of the argument. */
#ifndef MMHMC_ROUTINES_H
#define MMHMC_ROUTINES_H

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static inline int compare_reals(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* Only draws are sorted, so it has no way back. */
static inline void sorted_rows(double *x, int64_t size, int64_t n)
{
    for (int64_t row = 0; row < size; row += n)
        qsort(x + row, (size_t)n, sizeof *x, compare_reals);
}

static inline void running_sums(double *x, int64_t size, int64_t n)
{
    for (int64_t row = 0; row < size; row += n)
        for (int64_t i = row + 1; i < row + n; i++)
            x[i] += x[i - 1];
}

static inline void running_sums_back(double *b, const double *x, int64_t size, int64_t n)
{
    (void)x;
    for (int64_t row = 0; row < size; row += n)
        for (int64_t i = row + n - 1; i > row; i--)
            b[i - 1] += b[i];
}

static inline void clear_upper(double *x, int64_t size, int64_t n)
{
    for (int64_t i = 0; i * n < size; i++)
        memset(x + i * n + i + 1, 0, (size_t)(n - i - 1) * sizeof *x);
}

/* A matrix that is not positive definite gives NaN. */
static inline void cholesky(double *x, int64_t size, int64_t n)
{
    clear_upper(x, size, n);
    for (int64_t i = 0; i < n; i++) {
        for (int64_t j = 0; j <= i; j++) {
            double rest = x[i * n + j];
            for (int64_t k = 0; k < j; k++)
                rest -= x[i * n + k] * x[j * n + k];
            x[i * n + j] = i == j ? sqrt(rest) : rest / x[j * n + j];
        }
    }
}

static inline void cholesky_back(double *b, const double *x, int64_t size, int64_t n)
{
    clear_upper(b, size, n);
    for (int64_t i = n - 1; i >= 0; i--) {
        for (int64_t j = i; j >= 0; j--) {
            const double rest = b[i * n + j] /= (i == j ? 2 : 1) * x[j * n + j];
            if (i != j)
                b[j * n + j] -= rest * x[i * n + j];
            for (int64_t k = 0; k < j; k++) {
                b[i * n + k] -= rest * x[j * n + k];
                b[j * n + k] -= rest * x[i * n + k];
            }
        }
    }
}

static inline void lower_inverse(double *x, int64_t size, int64_t n)
{
    clear_upper(x, size, n);
    for (int64_t i = 0; i < n; i++) {
        for (int64_t j = 0; j <= i; j++) {
            double rest = i == j;
            for (int64_t k = j; k < i; k++)
                rest -= x[i * n + k] * x[k * n + j];
            x[i * n + j] = rest / x[i * n + i];
        }
    }
}

/* The lower triangle of -X' B X'. */
static inline void lower_inverse_back(double *b, const double *x, int64_t size, int64_t n)
{
    clear_upper(b, size, n);
    for (int64_t i = 0; i < n; i++) {
        for (int64_t j = i; j >= 0; j--) {
            double sum = 0;
            for (int64_t k = 0; k <= j; k++)
                sum += b[i * n + k] * x[j * n + k];
            b[i * n + j] = sum;
        }
    }
    for (int64_t i = 0; i < n; i++) {
        for (int64_t j = 0; j <= i; j++) {
            double sum = 0;
            for (int64_t k = i; k < n; k++)
                sum += x[k * n + i] * b[k * n + j];
            b[i * n + j] = -sum;
        }
    }
}

#endif
