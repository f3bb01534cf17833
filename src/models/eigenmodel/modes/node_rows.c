/* The parameters are the log of the constant, the means, the rows' lower triangular R entry after
 * entry, and the Gaussian of the sums M^T X. Each entry of R is a column over the nodes, so that a
 * step's work runs along them. */
#include "models/eigenmodel/modes/node_rows.h"

#include "base/vector.h"
#include "model/gaussian.h"

#include <math.h>

enum {
    MOST_WIDTH = MOST_STRONG_FACTORS + 1,
    ROW_GAUSSIAN = 1 + MOST_WIDTH + MOST_WIDTH * MOST_WIDTH,
};

/* A row's covariance is drawn towards its diagonal by this many draws for each column. */
#define SHRINKAGE 1.5
#define GREATEST_LEVERAGE 0.5

static size_t entry_at(const struct node_rows *rows, size_t a, size_t b)
{
    return 1 + rows->nodes * (rows->width + a * (a + 1) / 2 + b);
}

static size_t sums_at(const struct node_rows *rows)
{
    return entry_at(rows, rows->width, 0);
}

size_t node_rows_size(const struct node_rows *rows)
{
    return sums_at(rows) + gaussian_size(rows->strong * rows->strong);
}

/* Leaves the means, and the covariances in place of R. */
static void take_moments(const struct node_rows *rows, const double *samples, size_t count,
                         double *parameters)
{
    const size_t n = rows->nodes, size = n * rows->width;
    double *means = parameters + 1;
    const double divisor = fmax(1, (double)count - 2);
    const double kept = (double)count / ((double)count + SHRINKAGE * (double)rows->width);
    vector_clear(node_rows_size(rows), parameters);
    for (size_t t = 0; t < count; t++)
        vector_add(size, means, 1 / (double)count, samples + t * size);
    for (const double *y = samples; y < samples + count * size; y += size)
        for (size_t a = 0; a < rows->width; a++)
            for (size_t b = 0; b <= a; b++) {
                double *entry = parameters + entry_at(rows, a, b);
                const double weight = (a == b ? 1 : kept) / divisor;
                for (size_t i = 0; i < n; i++)
                    entry[i] += weight * (y[a * n + i] - means[a * n + i]) *
                                (y[b * n + i] - means[b * n + i]);
            }
}

/* The samples were narrowed by the condition, and the law will be narrowed by it again. */
static double widening(const struct node_rows *rows, size_t node)
{
    double leverage = 0;
    for (size_t a = 0; a < rows->strong; a++)
        leverage += pow(rows->m[a * rows->nodes + node], 2);
    return 1 / sqrt(1 - fmin(leverage, GREATEST_LEVERAGE));
}

/* Sum a * strong + b is that of M's column a with X's column b. */
static void add_to_sums(const struct node_rows *rows, size_t node, const double *covariance,
                        double *sums)
{
    const size_t s = rows->strong, n = rows->nodes;
    for (size_t k = 0; k < s * s; k++)
        for (size_t l = 0; l <= k; l++) {
            const size_t b = k % s, c = l % s;
            sums[k * s * s + l] += rows->m[k / s * n + node] * rows->m[l / s * n + node] *
                                   covariance[b > c ? b * rows->width + c : c * rows->width + b];
        }
}

bool node_rows_fit(const struct node_rows *rows, const double *samples, size_t count,
                   double *parameters)
{
    const size_t d = rows->width, order = rows->strong * rows->strong;
    double *sums = parameters + sums_at(rows), row[ROW_GAUSSIAN] = {0};
    double *matrix = gaussian_covariance(d, row);
    take_moments(rows, samples, count, parameters);
    for (size_t i = 0; i < rows->nodes; i++) {
        for (size_t a = 0; a < d; a++)
            for (size_t b = 0; b <= a; b++)
                matrix[a * d + b] = parameters[entry_at(rows, a, b) + i] *
                                    (a < rows->strong ? widening(rows, i) : 1) *
                                    (b < rows->strong ? widening(rows, i) : 1);
        add_to_sums(rows, i, matrix, gaussian_covariance(order, sums));
        if (!gaussian_factorise(d, row))
            return false;
        parameters[0] += row[0];
        for (size_t a = 0; a < d; a++)
            for (size_t b = 0; b <= a; b++)
                parameters[entry_at(rows, a, b) + i] = matrix[a * d + b];
    }
    const bool is_fitted = gaussian_factorise(order, sums);
    parameters[0] -= sums[0]; /* the means meet the condition, so I is at that Gaussian's peak */
    return is_fitted;
}

VECTORISED static void scale_each(size_t n, double *restrict x, double sign,
                                  const double *restrict factors)
{
    for (size_t i = 0; i < n; i++)
        x[i] *= sign * factors[i];
}

VECTORISED static void add_products(size_t n, double *restrict x, double sign,
                                    const double *restrict a, const double *restrict b)
{
    for (size_t i = 0; i < n; i++)
        x[i] += sign * a[i] * b[i];
}

double node_rows_log_density(const struct node_rows *rows, const double *parameters,
                             const double *y, double *z)
{
    const size_t n = rows->nodes;
    vector_combine(n * rows->width, y, -1, parameters + 1, z);
    for (size_t a = rows->width; a-- > 0;) {
        scale_each(n, z + a * n, 1, parameters + entry_at(rows, a, a));
        for (size_t b = 0; b < a; b++)
            add_products(n, z + a * n, 1, parameters + entry_at(rows, a, b), z + b * n);
    }
    return parameters[0] - vector_dot(n * rows->width, z, z) / 2;
}

void node_rows_gradient(const struct node_rows *rows, const double *parameters, double *z)
{
    const size_t n = rows->nodes;
    for (size_t b = 0; b < rows->width; b++) {
        scale_each(n, z + b * n, -1, parameters + entry_at(rows, b, b));
        for (size_t a = b + 1; a < rows->width; a++)
            add_products(n, z + b * n, -1, parameters + entry_at(rows, a, b), z + a * n);
    }
}

/* Adds R^-1 z to a node's row. */
static void add_coloured(const struct node_rows *rows, const double *parameters, size_t node,
                         double *z, double *y)
{
    const double *r = parameters + node;
    for (size_t a = 0; a < rows->width; a++) {
        for (size_t b = 0; b < a; b++)
            z[a] -= r[entry_at(rows, a, b)] * z[b];
        z[a] /= r[entry_at(rows, a, a)];
        y[a * rows->nodes + node] += z[a];
    }
}

/* The rows are drawn freely, and then corrected by kriging. */
void node_rows_draw(const struct node_rows *rows, const double *parameters, struct random *random,
                    double *y)
{
    const size_t n = rows->nodes, s = rows->strong, d = rows->width;
    double z[MOST_WIDTH], pulls[MOST_STRONG_FACTORS * MOST_STRONG_FACTORS] = {0};
    vector_copy(n * d, parameters + 1, y);
    for (size_t i = 0; i < n; i++) {
        random_normals(random, d, z);
        add_coloured(rows, parameters, i, z, y);
    }
    for (size_t a = 0; a < s; a++)
        for (size_t b = 0; b < s; b++)
            pulls[a * s + b] = vector_dot(n, rows->m + a * n, y + b * n) - (a == b);
    gaussian_log_density(s * s, parameters + sums_at(rows), pulls);
    gaussian_gradient(s * s, parameters + sums_at(rows), pulls);
    for (size_t i = 0; i < n; i++) {
        for (size_t b = d; b-- > 0;) {
            z[b] = 0;
            for (size_t a = 0; b < s && a < s; a++)
                z[b] += rows->m[a * n + i] * pulls[a * s + b];
            for (size_t a = b + 1; a < d; a++)
                z[b] -= parameters[entry_at(rows, a, b) + i] * z[a];
            z[b] /= parameters[entry_at(rows, b, b) + i];
        }
        add_coloured(rows, parameters, i, z, y);
    }
}
