#include "sampler/secants.h"

#include "base/vector.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

enum {
    COUNTS = 3,
    LEAST_COUNT = 8,
    ALARMING_STEPS = 3, /* unstable ones */
    DENSE_MATRICES = 3,
    DENSE_VECTORS = 3,
};

/* A step is unstable past this product of its size and a frequency. */
#define STABLE_TURN 2
/* The stiffest direction alone allows a step this much longer than a round block's. */
#define LONE_STIFFNESS_ALLOWANCE 1.3
/* As shares of the greatest: a sum of squares, or an eigenvalue, below this is rounding. */
#define ROUNDING 1e-15

static size_t matrix_length(size_t size, bool is_dense)
{
    return is_dense ? size * (size + 1) / 2 : size;
}

size_t secants_length(size_t size, enum shape_form room)
{
    return room == SHAPE_ROUND ? 0
                               : COUNTS + 2 * size + 3 * matrix_length(size, room == SHAPE_DENSE);
}

struct secants secants_view(double *values, size_t size, enum shape_form room)
{
    const bool is_dense = room == SHAPE_DENSE;
    const size_t length = matrix_length(size, is_dense);
    double *matrices = values + COUNTS + 2 * size;
    return (struct secants){.size = size,
                            .is_dense = is_dense,
                            .last_count = values,
                            .count = values + 1,
                            .unstable = values + 2,
                            .origin = values + COUNTS,
                            .total = values + COUNTS + size,
                            .spreads = matrices,
                            .moves = matrices + length,
                            .changes = matrices + 2 * length};
}

void secants_clear(const struct secants *sums)
{
    *sums->last_count = *sums->count;
    vector_clear(secants_length(sums->size, sums->is_dense ? SHAPE_DENSE : SHAPE_DIAGONAL) - 1,
                 sums->count);
}

static void add_square(const struct secants *sums, double weight, const double *v, double *matrix)
{
    if (sums->is_dense)
        for (size_t i = 0; i < sums->size; i++)
            vector_add(i + 1, matrix + i * (i + 1) / 2, weight * v[i], v);
    else
        for (size_t i = 0; i < sums->size; i++)
            matrix[i] += weight * v[i] * v[i];
}

/* No step outweighs the others by its length. A wild one counts as if it were just unstable, but
 * each that is cut back doubles the limit: a run of them is a narrower mode, and no accident. */
void secants_add(const struct secants *sums, const double *move, const double *change,
                 const double *q, double step, double *work)
{
    const size_t n = sums->size;
    const double length = vector_dot(n, move, move), limit = STABLE_TURN * exp2(*sums->unstable);
    const double stiffness = pow(step / limit, 4) * vector_dot(n, change, change);
    const double weight = 1 / fmax(length, stiffness);
    if (!isnormal(weight))
        return;
    *sums->unstable += stiffness > length;
    if ((*sums->count)++ == 0)
        vector_copy(n, q, sums->origin);
    vector_combine(n, q, -1, sums->origin, work);
    vector_add(n, sums->total, 1, work);
    add_square(sums, 1, work, sums->spreads);
    add_square(sums, weight, move, sums->moves);
    add_square(sums, weight, change, sums->changes);
}

/* A short window may miss a mode that a long one saw, so it overrules that only if it is alarming.
 */
bool secants_suffice(const struct secants *sums, enum shape_form form)
{
    if (*sums->count < *sums->last_count / 2 && *sums->unstable < ALARMING_STEPS)
        return false;
    return *sums->count >= LEAST_COUNT + (form == SHAPE_DENSE ? 1.4 * (double)sums->size : 0);
}

size_t secants_workspace(size_t size, enum shape_form form)
{
    return form == SHAPE_DENSE ? (DENSE_MATRICES * size + DENSE_VECTORS) * size : size;
}

static double entry(const struct secants *sums, const double *matrix, size_t i, size_t j)
{
    if (!sums->is_dense)
        return matrix[i];
    return i < j ? matrix[j * (j + 1) / 2 + i] : matrix[i * (i + 1) / 2 + j];
}

static double trace(const struct secants *sums, const double *matrix)
{
    double sum = 0;
    for (size_t i = 0; i < sums->size; i++)
        sum += entry(sums, matrix, i, i);
    return sum;
}

static double covariance(const struct secants *sums, size_t i, size_t j)
{
    const double count = *sums->count;
    return (entry(sums, sums->spreads, i, j) - sums->total[i] * sums->total[j] / count) / count;
}

/* The greatest width that positions of this variance bear out. A chain that has hardly moved says
 * nothing, so it is never below a step. */
static double widest(const struct secants *sums, double variance, double step)
{
    return fmax((1 + 3 / sqrt(*sums->count)) * sqrt(fmax(variance, 0)), step);
}

/* Divides the widths by their geometric mean; one that is NaN becomes 1. The energy error adds up
 * as the fourth powers of the frequencies, which sets the step unless one alone does. `noise` is
 * the most by which chance would move the log of a width. */
static struct reshaping weigh_widths(size_t size, double *widths, double noise)
{
    double logs = 0, count = 0;
    for (size_t i = 0; i < size; i++)
        if (!isnan(widths[i])) {
            logs += log(widths[i]);
            count++;
        }
    const double mean = exp(logs / count);
    if (!isnormal(mean))
        return (struct reshaping){0};
    double least = 1, most = 1, quartic = 0;
    for (size_t i = 0; i < size; i++) {
        widths[i] = isnan(widths[i]) ? 1 : widths[i] / mean;
        least = fmin(least, widths[i]);
        most = fmax(most, widths[i]);
        quartic += pow(widths[i], -4) / (double)size;
    }
    const double stiffness =
        fmax(pow(quartic, 0.25), exp(-noise) / (LONE_STIFFNESS_ALLOWANCE * least));
    return (struct reshaping){.width = mean, .gain = exp(-noise) * most * stiffness};
}

static double diagonal_factor(const struct shape *shape, size_t i)
{
    return shape->form == SHAPE_DIAGONAL ? shape->factor[i] : 1;
}

struct reshaping secants_diagonal(const struct secants *sums, const struct shape *shape,
                                  double step, double *work)
{
    const size_t n = sums->size;
    const double pinned = ROUNDING * trace(sums, sums->moves);
    for (size_t i = 0; i < n; i++) {
        const double moves = entry(sums, sums->moves, i, i);
        const double variance = covariance(sums, i, i) / pow(diagonal_factor(shape, i), 2);
        const double width = pow(moves / entry(sums, sums->changes, i, i), 0.25);
        work[i] = moves > pinned ? fmin(width, widest(sums, variance, step)) : NAN;
    }
    /* At worst each width is the fourth root of an F ratio, and this is the extreme of n. */
    struct reshaping result =
        weigh_widths(n, work, sqrt((log((double)n) + 1) / (2 * *sums->count)));
    for (size_t i = 0; i < n; i++)
        work[i] *= diagonal_factor(shape, i);
    result.factor = work;
    return result;
}

/* Nothing moves along a plane's normals. They get the mean of the other directions, so that the
 * matrix is regular and their width is no outlier. */
static void unpack(const struct secants *sums, const double *packed, const struct shape *shape,
                   double *work, double *matrix)
{
    const struct manifold *plane = shape->manifold;
    const size_t n = sums->size, k = plane->constraints;
    for (size_t i = 0; i < n * n; i++)
        matrix[i] = entry(sums, packed, i / n, i % n);
    const double mean = trace(sums, packed) / (double)(n - k);
    double *normal = work, *mu = work + n;
    for (size_t c = 0; c < k; c++) {
        vector_clear(2 * n, work);
        mu[c] = 1;
        plane->type->add_normal(plane, NULL, mu, normal);
        shape_rotate(shape, normal);
        for (size_t i = 0; i < n; i++)
            vector_add(n, matrix + i * n, mean * normal[i], normal);
    }
}

/* out = the sum of weights[j]^2 v v^T over the rows v of `vectors`, which it uses up. */
static void compose(size_t n, double *vectors, const double *weights, double *out)
{
    for (size_t j = 0; j < n; j++)
        vector_scale(n, weights[j], vectors + j * n);
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, n, n, n, 1, vectors, n, vectors, n, 0, out,
                n);
}

/* With B A Z = Z diag(lambda) and Z Z^T = A, S is Z diag(lambda)^(-1/2) Z^T. Leaves its principal
 * axes in the rows of `axes`, and their variances in `values`. */
static bool find_axes(const struct secants *sums, const struct shape *shape, double *axes,
                      double *spare, double *values, double *work)
{
    const lapack_int n = (lapack_int)sums->size;
    unpack(sums, sums->moves, shape, work, axes);
    unpack(sums, sums->changes, shape, work, spare);
    if (LAPACKE_dsygv(LAPACK_COL_MAJOR, 3, 'V', 'U', n, spare, n, axes, n, values) != 0 ||
        !(values[n - 1] > 0))
        return false;
    const double least = ROUNDING * values[n - 1];
    for (lapack_int j = 0; j < n; j++)
        values[j] = pow(fmax(values[j], least), -0.25);
    compose(n, spare, values, axes);
    return LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'U', n, axes, n, values) == 0;
}

struct reshaping secants_dense(const struct secants *sums, const struct shape *shape, double step,
                               double *work)
{
    const size_t n = sums->size;
    double *axes = work, *duals = axes + n * n, *factor = duals + n * n;
    double *widths = factor + n * n, *spare = widths + n;
    if (!find_axes(sums, shape, axes, duals, widths, spare))
        return (struct reshaping){0};

    /* A position's coordinate along an axis is its product with F^-T times that axis. */
    shape_write_factor(shape, SHAPE_DENSE, factor);
    vector_copy(n * n, axes, duals);
    if (LAPACKE_dgesv(LAPACK_COL_MAJOR, n, n, factor, n, (lapack_int *)spare, duals, n) != 0)
        return (struct reshaping){0};
    for (size_t i = 0; i < n * n; i++)
        factor[i] = covariance(sums, i / n, i % n);
    for (size_t j = 0; j < n; j++) {
        double variance = 0;
        for (size_t i = 0; i < n; i++)
            variance += duals[j * n + i] * vector_dot(n, factor + i * n, duals + j * n);
        widths[j] =
            fmin(sqrt(fmax(widths[j], ROUNDING * widths[n - 1])), widest(sums, variance, step));
    }
    /* At worst the widths are the fourth roots of the eigenvalues of a ratio of Wishart matrices.
     */
    struct reshaping result = weigh_widths(n, widths, sqrt(((double)n + 2) / *sums->count));

    for (size_t j = 0; j < n; j++)
        widths[j] = sqrt(widths[j]);
    compose(n, axes, widths, duals);
    shape_write_factor(shape, SHAPE_DENSE, axes);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, axes, n, duals, n, 0, factor,
                n);
    result.factor = factor;
    return vector_is_finite(n * n, factor) ? result : (struct reshaping){0};
}
