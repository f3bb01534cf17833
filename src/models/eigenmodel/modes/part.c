#include "models/eigenmodel/modes/part.h"

#include "base/memory.h"
#include "base/robust.h"
#include "base/vector.h"
#include "model/frame_law.h"
#include "model/gaussian.h"
#include "models/eigenmodel/eigenmodel.h"
#include "models/eigenmodel/modes/chart.h"
#include "models/eigenmodel/modes/weak_factors.h"

#include <math.h>
#include <stdlib.h>

/* The parameters begin with these. Then come M, the rows', the Gaussian's and the weak factors'. */
enum {
    STRONG,
    LOG_CONSTANT,
    SOFTENING,
    HEAD
};

enum {
    SUBSPACE_ITERATIONS = 6
};

/* Where A is nearly singular X is huge, and a few such draws would spoil the fit. They are left out
 * if the log of X's squared norm is this many robust spreads above its median. */
#define WILD 5
/* As a share of the spread of C's first entry. */
#define SOFTENING_SHARE 0.1

struct offsets {
    size_t rows, gaussian, weak, end;
};

static struct offsets offsets_of(const struct chart *chart)
{
    struct offsets in = {.rows = HEAD + chart->rows.nodes * chart->rows.strong};
    in.gaussian = in.rows + node_rows_size(&chart->rows);
    in.weak = in.gaussian + gaussian_size(chart_global_count(chart));
    in.end = in.weak + weak_factors_size(chart->at->factors - chart->rows.strong);
    return in;
}

size_t eigenmodel_part_form_count(const struct model *model)
{
    const size_t factors = eigenmodel_layout(model)->factors;
    return 1 + (factors < MOST_STRONG_FACTORS ? factors : MOST_STRONG_FACTORS);
}

/* The workspace is the chart's, the standardised rows, and the weak factors' slopes. */
size_t eigenmodel_part_size(const struct model *model)
{
    const struct state_layout *at = eigenmodel_layout(model);
    const size_t strong = eigenmodel_part_form_count(model) - 1;
    const struct chart chart = {.at = at,
                                .rows = {at->nodes, strong, strong + (at->local_count > 0), NULL}};
    const size_t parameters = offsets_of(&chart).end + weak_factors_size(at->factors);
    const size_t work = chart_work_size(at, strong) + at->size + 1;
    return parameters > work ? parameters : work;
}

/* The leading eigenvectors of the mean of U U^T, by subspace iteration from the first draw. */
static void fit_subspace(struct chart *chart, const double *draws, size_t count, double *m)
{
    const struct state_layout *at = chart->at;
    const size_t n = at->nodes, s = chart->rows.strong;
    chart_sort(chart, draws);
    for (size_t k = 0; k < s; k++)
        vector_copy(n, draws + state_column(at, chart->order[k]), m + k * n);
    for (int iteration = 0; iteration < SUBSPACE_ITERATIONS; iteration++) {
        vector_clear(n * s, chart->y);
        for (const double *q = draws; q < draws + count * at->size; q += at->size) {
            chart_sort(chart, q);
            for (size_t k = 0; k < s; k++) {
                const double *u = q + state_column(at, chart->order[k]);
                for (size_t j = 0; j < s; j++)
                    vector_add(n, chart->y + j * n, vector_dot(n, u, m + j * n), u);
            }
        }
        vector_copy(n * s, chart->y, m);
        for (size_t j = 0; j < s; j++)
            frame_orthonormalise(n, m, j);
    }
}

static double wildness(struct chart *chart, const double *q)
{
    const size_t entries = chart->rows.strong * chart->rows.strong;
    return chart_read(chart, q) ? log1p(vector_dot(entries, chart->inverse, chart->inverse))
                                : INFINITY;
}

/* `samples` has room for each draw's y, x and eigenvalues. */
static bool fit_laws(struct chart *chart, const double *draws, size_t count, double *samples,
                     double *parameters)
{
    const size_t size = chart->at->size, r = chart->at->factors, s = chart->rows.strong;
    const size_t y_size = chart->rows.nodes * chart->rows.width, order = chart_global_count(chart);
    for (size_t t = 0; t < count; t++)
        samples[t] = wildness(chart, draws + t * size);
    const struct robust usual = robust_summarise(samples, count);
    double *xs = samples + count * y_size, *eigenvalues = xs + count * order;
    size_t kept = 0;
    for (const double *q = draws; q < draws + count * size; q += size) {
        const double own = wildness(chart, q);
        if (!isfinite(own) || own > usual.median + WILD * usual.spread)
            continue;
        vector_copy(y_size, chart->y, samples + kept * y_size);
        vector_copy(order, chart->x, xs + kept * order);
        vector_copy(r, chart->eigenvalues, eigenvalues + kept++ * r);
    }
    if (kept == 0)
        return false;
    const struct offsets in = offsets_of(chart);
    weak_factors_fit(r - s, eigenvalues + s, r, kept, parameters + in.weak);
    gaussian_take_moments(order, xs, kept, parameters + in.gaussian);
    parameters[SOFTENING] =
        SOFTENING_SHARE * sqrt(gaussian_covariance(order, parameters + in.gaussian)[0]);
    return gaussian_factorise(order, parameters + in.gaussian) &&
           node_rows_fit(&chart->rows, samples, kept, parameters + in.rows);
}

bool eigenmodel_part_fit(const struct model *model, size_t strong, const double *draws,
                         size_t count, double *parameters)
{
    const struct state_layout *at = eigenmodel_layout(model);
    const size_t each = chart_work_size(at, strong);
    double *work = doubles_allocate((1 + count) * each);
    if (!work)
        return false;
    struct chart chart = chart_make(at, strong, parameters + HEAD, work);
    parameters[STRONG] = (double)strong;
    parameters[LOG_CONSTANT] = chart_log_constant(&chart);
    fit_subspace(&chart, draws, count, parameters + HEAD);
    const bool is_fitted = fit_laws(&chart, draws, count, work + each, parameters);
    free(work);
    return is_fitted;
}

double eigenmodel_part_log_density(const struct model *model, const double *parameters,
                                   const double *q, double wanted_above, double *gradient,
                                   double *work)
{
    const struct state_layout *at = eigenmodel_layout(model);
    const size_t s = (size_t)parameters[STRONG], r = at->factors;
    struct chart chart = chart_make(at, s, parameters + HEAD, work);
    if (!chart_read(&chart, q))
        return -INFINITY;
    const struct offsets in = offsets_of(&chart);
    const size_t order = chart_global_count(&chart);
    double *z = work + chart_work_size(at, s), *slopes = z + at->nodes * chart.rows.width;
    const double least_strong = s ? chart.eigenvalues[s - 1] : INFINITY;
    const double sum = parameters[LOG_CONSTANT] + chart_log_jacobian(&chart) +
                       node_rows_log_density(&chart.rows, parameters + in.rows, chart.y, z) +
                       gaussian_log_density(order, parameters + in.gaussian, chart.x) +
                       weak_factors_log_density(r - s, parameters + in.weak, fabs(least_strong),
                                                chart.eigenvalues + s, slopes);
    if (!(sum > wanted_above))
        return sum;
    node_rows_gradient(&chart.rows, parameters + in.rows, z);
    gaussian_gradient(order, parameters + in.gaussian, chart.x);
    chart_pull_back(&chart, z, chart.x, parameters[SOFTENING], gradient);
    slopes[0] *= copysign(1, least_strong);
    for (size_t k = s ? s - 1 : 0; k < r; k++)
        gradient[at->eigenvalues + chart.order[k]] += slopes[k + 1 - s];
    return sum;
}

void eigenmodel_part_draw(const struct model *model, const double *parameters,
                          struct random *random, double *q, double *work)
{
    const struct state_layout *at = eigenmodel_layout(model);
    const size_t n = at->nodes, s = (size_t)parameters[STRONG];
    struct chart chart = chart_make(at, s, parameters + HEAD, work);
    const struct offsets in = offsets_of(&chart);
    node_rows_draw(&chart.rows, parameters + in.rows, random, chart.y);
    random_normals(random, chart_global_count(&chart), chart.x);
    gaussian_colour(chart_global_count(&chart), parameters + in.gaussian, chart.x);
    chart_write(&chart, random, q);

    double *eigenvalues = q + at->eigenvalues, ceiling = INFINITY;
    for (size_t k = 0; k < s; k++)
        ceiling = fmin(ceiling, fabs(eigenvalues[k]));
    weak_factors_draw(at->factors - s, parameters + in.weak, ceiling, random, eigenvalues + s);
    for (size_t k = s; k < at->factors; k++) {
        random_normals(random, n, q + state_column(at, k));
        frame_orthonormalise(n, q, k);
    }
    for (size_t k = 1; k < at->factors; k++) {
        const size_t j = random_below(random, k + 1);
        if (j == k)
            continue;
        vector_swap(1, eigenvalues + j, eigenvalues + k);
        vector_swap(n, q + state_column(at, j), q + state_column(at, k));
    }
}
