#include "models/eigenmodel/modes/chart.h"

#include "base/vector.h"
#include "model/frame_law.h"

#include <lapacke.h>
#include <math.h>

enum {
    MOST_ENTRIES = MOST_STRONG_FACTORS * MOST_STRONG_FACTORS
};

_Static_assert(sizeof(size_t) <= sizeof(double), "the order lies in a workspace of doubles");

static size_t triangle(size_t order)
{
    return order * (order + 1) / 2;
}

size_t chart_global_count(const struct chart *chart)
{
    return triangle(chart->rows.strong) + chart->at->global_count;
}

size_t chart_work_size(const struct state_layout *at, size_t strong)
{
    return 2 * at->factors + at->nodes * strong + at->local_count + triangle(strong) +
           at->global_count + 2 * strong * strong;
}

struct chart chart_make(const struct state_layout *at, size_t strong, const double *m, double *work)
{
    struct chart chart = {.at = at,
                          .rows = {at->nodes, strong, strong + (at->local_count > 0), m},
                          .order = (size_t *)work,
                          .eigenvalues = work + at->factors,
                          .y = work + 2 * at->factors};
    chart.x = chart.y + at->nodes * chart.rows.width;
    chart.a = chart.x + chart_global_count(&chart);
    chart.inverse = chart.a + strong * strong;
    return chart;
}

void chart_sort(struct chart *chart, const double *q)
{
    const double *eigenvalues = q + chart->at->eigenvalues;
    for (size_t k = 0; k < chart->at->factors; k++) {
        size_t place = k;
        for (; place > 0 && fabs(chart->eigenvalues[place - 1]) < fabs(eigenvalues[k]); place--) {
            chart->eigenvalues[place] = chart->eigenvalues[place - 1];
            chart->order[place] = chart->order[place - 1];
        }
        chart->eigenvalues[place] = eigenvalues[k];
        chart->order[place] = k;
    }
}

/* Gauss and Jordan's method, at a size where a call of LAPACK costs more than its work. Returns
 * log |det|. */
static double invert(size_t s, const double *matrix, double *inverse)
{
    double a[MOST_ENTRIES], determinant = 1;
    vector_copy(s * s, matrix, a);
    vector_clear(s * s, inverse);
    for (size_t k = 0; k < s; k++)
        inverse[k * s + k] = 1;
    for (size_t k = 0; k < s; k++) {
        size_t pivot = k;
        for (size_t i = k + 1; i < s; i++)
            pivot = fabs(a[i * s + k]) > fabs(a[pivot * s + k]) ? i : pivot;
        if (pivot != k) {
            vector_swap(s, a + k * s, a + pivot * s);
            vector_swap(s, inverse + k * s, inverse + pivot * s);
        }
        determinant *= a[k * s + k];
        vector_scale(s, 1 / a[k * s + k], inverse + k * s);
        vector_scale(s, 1 / a[k * s + k], a + k * s);
        for (size_t i = 0; i < s; i++)
            if (i != k) {
                vector_add(s, inverse + i * s, -a[i * s + k], inverse + k * s);
                vector_add(s, a + i * s, -a[i * s + k], a + k * s);
            }
    }
    return log(fabs(determinant));
}

bool chart_read(struct chart *chart, const double *q)
{
    const struct state_layout *at = chart->at;
    const size_t n = at->nodes, s = chart->rows.strong;
    chart_sort(chart, q);
    for (size_t i = 0; i < s; i++)
        for (size_t k = 0; k < s; k++)
            chart->a[i * s + k] =
                vector_dot(n, chart->rows.m + i * n, q + state_column(at, chart->order[k]));
    chart->log_determinant = invert(s, chart->a, chart->inverse);
    if (!isfinite(chart->log_determinant))
        return false;
    vector_clear(n * s, chart->y);
    vector_clear(triangle(s), chart->x);
    for (size_t k = 0; k < s; k++)
        for (size_t i = 0; i < s; i++) {
            vector_add(n, chart->y + i * n, chart->inverse[k * s + i],
                       q + state_column(at, chart->order[k]));
            for (size_t j = 0; j <= i; j++)
                chart->x[triangle(i) + j] +=
                    chart->a[i * s + k] * chart->eigenvalues[k] * chart->a[j * s + k];
        }
    vector_copy(at->local_count, q + at->locals, chart->y + n * s);
    vector_copy(at->global_count, q + at->globals, chart->x + triangle(s));
    return true;
}

/* The first factor counts the eigenvectors of a symmetric matrix, and the second is the volume of
 * the subspaces, as Gamma_s(n / 2) / (pi^(s (n - s) / 2) Gamma_s(s / 2)) is its inverse. The third
 * is the chance that the strong factors take the places that they have among all. */
double chart_log_constant(const struct chart *chart)
{
    const double n = (double)chart->at->nodes, s = (double)chart->rows.strong;
    const double r = (double)chart->at->factors;
    double sum = (s * (s - 1) / 4 + s * (n - s) / 2) * log(M_PI);
    for (size_t k = 0; k < chart->rows.strong; k++) {
        const double j = (double)k;
        sum += lgamma(1.5) - lgamma(1.5 + j / 2) + lgamma((s - j) / 2) - lgamma((n - j) / 2);
    }
    return sum + lgamma(s + 1) + lgamma(r - s + 1) - lgamma(r + 1);
}

static double determinant_power(const struct chart *chart)
{
    return (double)chart->rows.strong + 1 - (double)chart->at->nodes;
}

double chart_log_jacobian(const struct chart *chart)
{
    double sum = determinant_power(chart) * chart->log_determinant;
    for (size_t j = 1; j < chart->rows.strong; j++) {
        double product = 1;
        for (size_t k = 0; k < j; k++)
            product *= chart->eigenvalues[j] - chart->eigenvalues[k];
        sum += log(fabs(product));
    }
    return sum;
}

/* Of the symmetric H for which d log h = tr(H dC). */
static double symmetric_entry(const double *by_x, size_t i, size_t j)
{
    return i == j ? by_x[triangle(i) + i] : by_x[i > j ? triangle(i) + j : triangle(j) + i] / 2;
}

/* With G the gradient by X, that by U is G A^-T + M ((power I - X^T G) A^-T + 2 H A Lambda). */
void chart_pull_back(const struct chart *chart, const double *by_y, const double *by_x,
                     double softening, double *gradient)
{
    const struct state_layout *at = chart->at;
    const size_t n = at->nodes, s = chart->rows.strong;
    double inner[MOST_ENTRIES];
    for (size_t i = 0; i < s; i++)
        for (size_t j = 0; j < s; j++)
            inner[i * s + j] =
                (i == j) * determinant_power(chart) - vector_dot(n, chart->y + i * n, by_y + j * n);
    vector_clear(at->globals, gradient);
    for (size_t k = 0; k < s; k++) {
        double *column = gradient + state_column(at, chart->order[k]), slope = 0;
        for (size_t i = 0; i < s; i++) {
            double h_a = 0;
            for (size_t j = 0; j < s; j++)
                h_a += symmetric_entry(by_x, i, j) * chart->a[j * s + k];
            vector_add(n, column, chart->inverse[k * s + i], by_y + i * n);
            vector_add(n, column,
                       vector_dot(s, inner + i * s, chart->inverse + k * s) +
                           2 * h_a * chart->eigenvalues[k],
                       chart->rows.m + i * n);
            const double gap = chart->eigenvalues[k] - chart->eigenvalues[i];
            slope += chart->a[i * s + k] * h_a +
                     (i == k ? 0 : gap / (gap * gap + softening * softening));
        }
        gradient[at->eigenvalues + chart->order[k]] = slope;
    }
    vector_copy(at->global_count, by_x + triangle(s), gradient + at->globals);
    vector_copy(at->local_count, by_y + n * s, gradient + at->locals);
}

/* X = Q T by Gram and Schmidt, T C T^T = V Lambda V^T, and U = Q V. */
void chart_write(struct chart *chart, struct random *random, double *q)
{
    const struct state_layout *at = chart->at;
    const size_t n = at->nodes, s = chart->rows.strong;
    double t[MOST_ENTRIES], v[MOST_ENTRIES] = {0}, work[3 * MOST_STRONG_FACTORS];
    vector_copy(n * s, chart->y, q);
    for (size_t i = 0; i < s; i++)
        frame_orthonormalise(n, q, i);
    for (size_t i = 0; i < s; i++)
        for (size_t j = 0; j < s; j++)
            t[i * s + j] = vector_dot(n, q + i * n, chart->y + j * n);
    vector_copy(n * s, q, chart->y);
    for (size_t i = 0; i < s; i++)
        for (size_t k = 0; k < s; k++) {
            double t_c = 0;
            for (size_t l = 0; l < s; l++)
                t_c += t[i * s + l] * chart->x[k > l ? triangle(k) + l : triangle(l) + k];
            for (size_t j = 0; j < s; j++)
                v[i * s + j] += t_c * t[j * s + k];
        }
    if (s > 0)
        LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'U', (lapack_int)s, v, (lapack_int)s,
                           chart->eigenvalues, work, 3 * MOST_STRONG_FACTORS);
    vector_clear(n * s, q);
    for (size_t k = 0; k < s; k++) {
        const double sign = random_bits(random) & 1 ? 1 : -1;
        for (size_t i = 0; i < s; i++)
            vector_add(n, q + state_column(at, k), sign * v[k * s + i], chart->y + i * n);
        q[at->eigenvalues + k] = chart->eigenvalues[k];
    }
    vector_copy(at->global_count, chart->x + triangle(s), q + at->globals);
    vector_copy(at->local_count, chart->y + n * s, q + at->locals);
}
