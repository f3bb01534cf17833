#include "models/eigenmodel/coordinates.h"

#include "base/memory.h"
#include "base/vector.h"

#include <stdlib.h>
#include <string.h>

/* This many of the shrinkages can be multiplied without underflow. */
enum {
    SHRINKAGES_FOR_A_LOG = 16
};

/* About the last state. Slopes are by s. */
struct coordinates_work {
    double *parameters;
    double *mapped;         /* the state after its eigenvalues, or NaN */
    double *shrinkages, *y; /* the first are 1 / sqrt(1 + h_i s^2) */
    double *scratch;
    double along[MOST_REGRESSORS], stretches[MOST_REGRESSORS], log_slopes[MOST_REGRESSORS];
    double log_slope_of_shrinkages;
};

enum status coordinates_create(struct coordinates *coordinates, const struct design *design,
                               const struct prior *prior, struct error *error)
{
    const struct state_layout *at = &design->at;
    *coordinates = (struct coordinates){.at = *at};
    if (state_is_plain(at))
        return STATUS_OK;
    struct coordinates_work *work = coordinates->work = calloc(1, sizeof *work);
    if (!work)
        return OUT_OF_MEMORY(error);
    work->parameters = doubles_allocate(2 * at->size + 3 * at->local_count);
    if (!work->parameters)
        return OUT_OF_MEMORY(error);
    work->shrinkages = work->parameters + at->size;
    work->y = work->shrinkages + at->local_count;
    work->scratch = work->y + at->local_count;
    work->mapped = work->scratch + at->local_count;
    work->mapped[0] = NAN;
    return whitening_create(&coordinates->constants, design, prior, error);
}

void coordinates_free(struct coordinates *coordinates)
{
    whitening_free(&coordinates->constants);
    if (coordinates->work)
        free(coordinates->work->parameters);
    free(coordinates->work);
    *coordinates = (struct coordinates){0};
}

/* A pattern of which the share m is mimicked has a precision of about 1 - m (1 - e), where e is the
 * prior's mean share of the nodes' precisions. */
static VECTORISED void set_spread(const struct coordinates *self, double spread)
{
    const struct whitening *constants = &self->constants;
    struct coordinates_work *work = self->work;
    const size_t n = self->at.nodes;
    double *restrict shrinkages = work->shrinkages, *restrict shares = work->scratch;
    const double *restrict information = constants->information;
    for (size_t i = 0; i < n; i++) {
        shares[i] = 1 / (1 + information[i] * (spread * spread));
        shrinkages[i] = sqrt(shares[i]);
    }
    const double first = vector_dot(n, information, shares);
    for (size_t i = 0; i < n; i++)
        shares[i] *= information[i];
    const double share = first / constants->total_information;
    const double share_slope =
        -2 * spread * vector_dot(n, shares, shares) / constants->total_information;
    work->log_slope_of_shrinkages = -spread * first;
    for (size_t k = 0; k < constants->pattern_count; k++) {
        const double precision = 1 - constants->mimicked[k] + constants->mimicked[k] * share;
        work->stretches[k] = 1 / sqrt(precision);
        work->log_slopes[k] = -0.5 * constants->mimicked[k] * share_slope / precision;
    }
}

static VECTORISED void map_node_effects(const struct coordinates *self, const double *q)
{
    const struct state_layout *at = &self->at;
    struct coordinates_work *work = self->work;
    const size_t n = at->nodes;
    const double x = q[at->spread], softplus = fmax(x, 0) + log1p(exp(-fabs(x)));
    const double spread = work->parameters[at->spread] = self->constants.spread_scale * softplus;
    set_spread(self, spread);
    vector_copy(n, q + at->locals, work->y);
    for (size_t k = 0; k < self->constants.pattern_count; k++) {
        const double *pattern = self->constants.patterns + k * n;
        work->along[k] = vector_dot(n, pattern, q + at->locals);
        vector_add(n, work->y, (work->stretches[k] - 1) * work->along[k], pattern);
    }
    double *restrict effects = work->parameters + at->locals;
    for (size_t i = 0; i < n; i++)
        effects[i] = spread * work->shrinkages[i] * work->y[i];
}

const double *coordinates_map_flat(const struct coordinates *coordinates, const double *q)
{
    const struct state_layout *at = &coordinates->at;
    if (state_is_plain(at))
        return q;
    const struct whitening *constants = &coordinates->constants;
    const size_t width = at->coefficient_count + 1;
    double *parameters = coordinates->work->parameters, *linear = parameters + at->intercept;
    vector_copy(at->factors, q + at->eigenvalues, parameters + at->eigenvalues);
    /* The prior and the likelihood ask in turn about one state. */
    const size_t count = at->size - at->globals;
    if (!isnan(coordinates->work->mapped[0]) &&
        memcmp((const void *)(q + at->globals), (const void *)coordinates->work->mapped,
               count * sizeof *q) == 0)
        return parameters;
    vector_copy(count, q + at->globals, coordinates->work->mapped);
    vector_copy(width, q + at->intercept, linear);
    for (size_t k = 0; k < at->gap_count; k++)
        parameters[at->gaps + k] = exp(constants->gap_scales[k] * q[at->gaps + k]);
    if (at->local_count)
        map_node_effects(coordinates, q);
    for (size_t k = 0; at->local_count && k < width; k++)
        linear[k] -=
            vector_dot(at->nodes, constants->shear + k * at->nodes, parameters + at->locals);
    for (size_t k = width; k-- > 0;) {
        const double *column = constants->triangle + k * width;
        linear[k] /= column[k];
        vector_add(k, linear, -linear[k], column);
    }
    return parameters;
}

const double *coordinates_map(const struct coordinates *coordinates, const double *q)
{
    if (!state_is_plain(&coordinates->at))
        vector_copy(coordinates->at.eigenvalues, q, coordinates->work->parameters);
    return coordinates_map_flat(coordinates, q);
}

/* The derivative of s by its coordinate. */
static double spread_slope(const struct coordinates *self)
{
    const double scale = self->constants.spread_scale;
    return -scale * expm1(-self->work->parameters[self->at.spread] / scale);
}

static double log_jacobian_of_node_effects(const struct coordinates *self, double *gradient)
{
    const struct coordinates_work *work = self->work;
    const size_t n = self->at.nodes;
    const double spread = work->parameters[self->at.spread], slope = spread_slope(self);
    double total = log(slope) + (double)n * log(spread);
    double derivative = 1 / slope - 1 / self->constants.spread_scale + (double)n / spread +
                        work->log_slope_of_shrinkages;
    for (size_t i = 0; i < n;) {
        double product = 1;
        for (size_t k = 0; k < SHRINKAGES_FOR_A_LOG && i < n; k++)
            product *= work->shrinkages[i++];
        total += log(product);
    }
    for (size_t k = 0; k < self->constants.pattern_count; k++) {
        total += log(work->stretches[k]);
        derivative += work->log_slopes[k];
    }
    if (gradient)
        gradient[self->at.spread] += derivative;
    return total;
}

double coordinates_log_jacobian(const struct coordinates *coordinates, double *gradient)
{
    const struct state_layout *at = &coordinates->at;
    if (state_is_plain(at))
        return 0;
    double total = coordinates->constants.log_volume;
    for (size_t k = at->gaps; k < at->locals; k++) {
        total += log(coordinates->work->parameters[k]);
        if (gradient)
            gradient[k] += 1 / coordinates->work->parameters[k];
    }
    return at->local_count ? total + log_jacobian_of_node_effects(coordinates, gradient) : total;
}

static VECTORISED void pull_back_node_effects(const struct coordinates *self, double *gradient)
{
    const struct state_layout *at = &self->at;
    const struct coordinates_work *work = self->work;
    const size_t n = at->nodes;
    const double spread = work->parameters[at->spread];
    double *restrict slopes = gradient + at->locals, *restrict scratch = work->scratch;
    for (size_t i = 0; i < n; i++) {
        const double shrinkage = work->shrinkages[i];
        scratch[i] = slopes[i] * shrinkage * shrinkage * shrinkage;
        slopes[i] *= spread * shrinkage;
    }
    double by_spread = gradient[at->spread] + vector_dot(n, scratch, work->y);
    for (size_t k = 0; k < self->constants.pattern_count; k++) {
        const double *pattern = self->constants.patterns + k * n;
        const double along = vector_dot(n, pattern, slopes);
        by_spread += work->stretches[k] * work->log_slopes[k] * work->along[k] * along;
        vector_add(n, slopes, (work->stretches[k] - 1) * along, pattern);
    }
    gradient[at->spread] = by_spread * spread_slope(self);
}

void coordinates_pull_back(const struct coordinates *coordinates, double *gradient)
{
    const struct state_layout *at = &coordinates->at;
    if (state_is_plain(at))
        return;
    const struct whitening *constants = &coordinates->constants;
    const size_t width = at->coefficient_count + 1;
    double *linear = gradient + at->intercept;
    for (size_t k = 0; k < width; k++) {
        const double *column = constants->triangle + k * width;
        linear[k] = (linear[k] - vector_dot(k, column, linear)) / column[k];
    }
    for (size_t k = 0; at->local_count && k < width; k++)
        vector_add(at->nodes, gradient + at->locals, -linear[k], constants->shear + k * at->nodes);
    if (at->local_count)
        pull_back_node_effects(coordinates, gradient);
    for (size_t k = 0; k < at->gap_count; k++)
        gradient[at->gaps + k] *=
            constants->gap_scales[k] * coordinates->work->parameters[at->gaps + k];
}

static void invert_node_effects(const struct coordinates *self, double *values)
{
    const struct state_layout *at = &self->at;
    const size_t n = at->nodes;
    const double spread = values[at->spread], softplus = spread / self->constants.spread_scale;
    double *locals = values + at->locals;
    set_spread(self, spread);
    values[at->spread] = softplus + log(-expm1(-softplus));
    for (size_t i = 0; i < n; i++)
        locals[i] /= spread * self->work->shrinkages[i];
    for (size_t k = 0; k < self->constants.pattern_count; k++) {
        const double *pattern = self->constants.patterns + k * n;
        vector_add(n, locals, (1 / self->work->stretches[k] - 1) * vector_dot(n, pattern, locals),
                   pattern);
    }
}

void coordinates_invert(const struct coordinates *coordinates, double *values)
{
    const struct state_layout *at = &coordinates->at;
    if (state_is_plain(at))
        return;
    const struct whitening *constants = &coordinates->constants;
    const size_t width = at->coefficient_count + 1;
    double *linear = values + at->intercept;
    coordinates->work->mapped[0] = NAN;
    for (size_t k = 0; k < width; k++) {
        const double *column = constants->triangle + k * width;
        vector_add(k, linear, linear[k], column);
        linear[k] *= column[k];
    }
    for (size_t k = 0; at->local_count && k < width; k++)
        linear[k] += vector_dot(at->nodes, constants->shear + k * at->nodes, values + at->locals);
    if (at->local_count)
        invert_node_effects(coordinates, values);
    for (size_t k = 0; k < at->gap_count; k++)
        values[at->gaps + k] = log(values[at->gaps + k]) / constants->gap_scales[k];
}
