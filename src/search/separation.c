/* Two samples are apart if a gap of several spreads lies between them, along the line that joins
 * their means, in a single feature or in the potential. A chain that is merely slow shows such a
 * gap too. So where a straight path makes sense, there must also be a ridge of the potential on it.
 */
#include "search/separation.h"

#include "base/memory.h"
#include "base/robust.h"
#include "base/vector.h"

#include <math.h>
#include <stdlib.h>

enum {
    HALF = KEPT_DRAWS / 2,
    PATH_STEPS = 48, /* over the straight distance */
    LONGEST_PATH = 8 * PATH_STEPS,
};

/* In pooled spreads. A Gaussian pair this far apart has a ridge of 2.5 between its modes. */
#define GAP_ALONG_LINE 5.0
#define GAP_IN_FEATURE 8.0
#define GAP_IN_POTENTIAL 4.0
#define LOWEST_RIDGE 2.5
/* A spread below this share of the features' size is rounding. */
#define ROUNDING 1e-11
/* What separation_from gives for samples that are far apart but joined by a slope. */
#define ON_ONE_SLOPE 0.99

struct moments moments_of(const double *values, size_t stride, size_t count)
{
    double mean = 0, square = 0;
    for (size_t t = 0; t < count; t++)
        mean += values[t * stride] / (double)count;
    for (size_t t = 0; t < count; t++)
        square += (values[t * stride] - mean) * (values[t * stride] - mean);
    return (struct moments){mean, sqrt(square / (double)(count - 1))};
}

static size_t identified_count(const struct model *model)
{
    size_t count = 0;
    for (size_t v = 0; v < model->variable_count; v++)
        count += model->variables[v].is_unidentified ? 0 : variable_size(&model->variables[v]);
    return count;
}

static bool has_own_features(const struct ledger *ledger)
{
    return ledger->family && ledger->family->features;
}

/* Parts must cover every copy of a mode. Without parts, only what the user sees matters. */
static bool uses_variables(const struct ledger *ledger)
{
    return (!ledger->family || ledger->head.is_at_hot_end) &&
           identified_count(ledger->plan.model) > 0;
}

static void write_features(const struct separation *self, const double *draws, double *features)
{
    const struct model *model = self->ledger->plan.model;
    for (size_t t = 0; t < KEPT_DRAWS; t++) {
        const double *q = draws + t * model->space.size, *value = self->work;
        double *feature = features + t * self->count;
        if (has_own_features(self->ledger)) {
            self->ledger->family->features(model, q, feature);
        } else if (!uses_variables(self->ledger)) {
            vector_copy(self->count, q, feature);
        } else {
            model_write_variables(model, q, self->work);
            for (size_t v = 0; v < model->variable_count; v++) {
                const size_t size = variable_size(&model->variables[v]);
                for (size_t i = 0; i < size && !model->variables[v].is_unidentified; i++)
                    *feature++ = isfinite(value[i]) ? value[i] : 0;
                value += size;
            }
        }
    }
}

enum status separation_create(struct separation *separation, const struct ledger *ledger,
                              struct sample own, struct error *error)
{
    const struct model *model = ledger->plan.model;
    size_t count = uses_variables(ledger) ? identified_count(model) : model->space.size;
    if (has_own_features(ledger))
        count = ledger->family->feature_count(model);
    *separation = (struct separation){
        .ledger = ledger,
        .own = own,
        .count = count,
        .own_features = doubles_allocate(KEPT_DRAWS * count),
        .features = doubles_allocate(KEPT_DRAWS * count),
        .work = doubles_allocate(model_value_count(model) + 3 * model->space.size),
    };
    if (!separation->own_features || !separation->features || !separation->work)
        return OUT_OF_MEMORY(error);
    write_features(separation, own.draws, separation->own_features);
    return STATUS_OK;
}

void separation_free(struct separation *separation)
{
    free(separation->own_features);
    free(separation->features);
    free(separation->work);
    *separation = (struct separation){0};
}

static double rounding_of(const struct separation *self)
{
    const double square = vector_dot(self->count, self->own_features, self->own_features);
    return ROUNDING * sqrt(square / (double)self->count) + 1e-150;
}

double separation_log_volume(const struct separation *separation)
{
    const struct space *space = &separation->ledger->plan.model->space;
    const double rounding = rounding_of(separation);
    double sum = 0, moving = 0;
    for (size_t i = 0; i < separation->count; i++) {
        const double spread =
            moments_of(separation->own_features + i, separation->count, KEPT_DRAWS).spread;
        sum += spread > rounding ? log(spread) : 0;
        moving += spread > rounding;
    }
    return moving > 0 ? sum / moving * (double)(space->size - space->constraints) : 0;
}

static double gap_between(struct moments a, struct moments b, double least_spread)
{
    /* By the geometric mean, so that a chain which wandered does not draw every other to it. */
    const double pooled = fmax(sqrt(a.spread * b.spread), hypot(a.spread, b.spread) / 3.5);
    return fabs(a.mean - b.mean) / fmax(pooled, least_spread);
}

/* A chain that crossed to another mode for a few draws has a spread that spans both. */
static struct moments of_bulk(const double *values, size_t stride, struct moments whole)
{
    double sorted[KEPT_DRAWS];
    for (size_t t = 0; t < KEPT_DRAWS; t++)
        sorted[t] = values[t * stride];
    const struct robust bulk = robust_summarise(sorted, KEPT_DRAWS);
    return (struct moments){bulk.median,
                            bulk.spread < whole.spread / 3 ? whole.spread / 5 : whole.spread};
}

/* Each half of the draws is projected on the line that the other half suggests. A line from the
 * same draws would separate any two samples in many dimensions. */
static double gap_in_place(const struct separation *self)
{
    const size_t count = self->count;
    const double rounding = rounding_of(self);
    double own[KEPT_DRAWS] = {0}, other[KEPT_DRAWS] = {0}, widest = 0;
    for (size_t i = 0; i < count; i++) {
        const double *a = self->own_features + i, *b = self->features + i;
        const struct moments of_a = moments_of(a, count, KEPT_DRAWS);
        const struct moments of_b = moments_of(b, count, KEPT_DRAWS);
        const double spread = fmax(hypot(of_a.spread, of_b.spread), rounding);
        const double gap = gap_between(of_a, of_b, rounding);
        if (gap > 1)
            widest = fmax(widest, fmax(gap, gap_between(of_bulk(a, count, of_a),
                                                        of_bulk(b, count, of_b), rounding)));
        double directions[2] = {0};
        for (size_t t = 0; t < KEPT_DRAWS; t++)
            directions[t < HALF] += (a[t * count] - b[t * count]) / spread;
        for (size_t t = 0; t < KEPT_DRAWS; t++) {
            own[t] += directions[t >= HALF] * (a[t * count] - of_a.mean) / spread;
            other[t] += directions[t >= HALF] * (b[t * count] - of_a.mean) / spread;
        }
    }
    double along = 0;
    for (size_t t = 0; t < KEPT_DRAWS; t += HALF)
        along +=
            gap_between(moments_of(own + t, 1, HALF), moments_of(other + t, 1, HALF), 1e-3) / 2;
    return fmax(along / GAP_ALONG_LINE, widest / GAP_IN_FEATURE);
}

/* The same line for the features that only their inner products show, through a few draws. */
static double gap_by_products(const struct separation *self, struct sample other)
{
    const struct model *model = self->ledger->plan.model;
    const size_t size = model->space.size;
    const double *const draws[2] = {self->own.draws, other.draws};
    double along = 0;
    for (size_t half = 0; half < 2; half++) {
        double places[2][HALF] = {{0}};
        for (size_t side = 0; side < 2; side++)
            for (size_t t = 0; t < HALF; t++)
                for (size_t s = half ? 0 : HALF + 1; s < (half ? HALF : KEPT_DRAWS); s += 2) {
                    const double *q = draws[side] + (half * HALF + t) * size;
                    places[side][t] +=
                        self->ledger->family->inner_product(model, q, draws[0] + s * size) -
                        self->ledger->family->inner_product(model, q, draws[1] + s * size);
                }
        along +=
            gap_between(moments_of(places[0], 1, HALF), moments_of(places[1], 1, HALF), 1e-150) / 2;
    }
    return along / GAP_ALONG_LINE;
}

double potential_at(const struct ledger *ledger, const double *q)
{
    const struct target target = {.model = ledger->plan.model, .beta = !ledger->head.is_at_hot_end};
    const double potential = target_potential(&target, q, state_log_likelihood(target.model, q));
    return isnan(potential) ? INFINITY : potential;
}

/* Walks `q` along the manifold towards `end`, by short steps that are projected, and returns by how
 * much the potential rises above both ends if `climbs`. +inf if the walk jumps or comes to a halt.
 */
static double walk(const struct ledger *ledger, double *q, const double *end, bool climbs,
                   double *last)
{
    const struct space *space = &ledger->plan.model->space;
    double left = sqrt(vector_squared_distance(space->size, q, end)), highest = -INFINITY;
    const double step = left / PATH_STEPS;
    const double ends = climbs ? fmax(potential_at(ledger, q), potential_at(ledger, end)) : 0;
    for (size_t steps = 0; left > step; steps++) {
        vector_copy(space->size, q, last);
        vector_scale(space->size, 1 - step / left, q);
        vector_add(space->size, q, step / left, end);
        if (steps == LONGEST_PATH || !space_project(space, q) ||
            vector_squared_distance(space->size, q, last) > 4 * step * step)
            return INFINITY;
        left = sqrt(vector_squared_distance(space->size, q, end));
        highest = climbs ? fmax(highest, potential_at(ledger, q)) : 0;
    }
    return isfinite(ends) ? highest - ends : INFINITY;
}

static bool take_centre(const struct space *space, struct sample sample, double *centre)
{
    vector_clear(space->size, centre);
    for (size_t t = 0; t < KEPT_DRAWS; t++)
        vector_add(space->size, centre, 1.0 / KEPT_DRAWS, sample.draws + t * space->size);
    return space_project(space, centre);
}

/* From centre to centre, because in many dimensions a draw lies far above any ridge. */
static bool has_ridge(const struct separation *self, struct sample other)
{
    const struct space *space = &self->ledger->plan.model->space;
    double *q = self->work, *end = q + space->size;
    return !take_centre(space, self->own, q) || !take_centre(space, other, end) ||
           walk(self->ledger, q, end, true, end + space->size) > LOWEST_RIDGE;
}

/* The pieces of an implicit manifold may lie within each other, where no gap shows. */
static bool is_on_same_piece(const struct separation *self, struct sample other)
{
    const struct space *space = &self->ledger->plan.model->space;
    const size_t size = space->size;
    if (!space_is_implicit(space) || !self->ledger->head.is_at_hot_end)
        return true;
    for (const double *own = self->own.draws; own < self->own.draws + KEPT_DRAWS * size;
         own += size) {
        const double *nearest = other.draws;
        for (const double *q = nearest; q < other.draws + KEPT_DRAWS * size; q += size)
            if (vector_squared_distance(size, own, q) < vector_squared_distance(size, own, nearest))
                nearest = q;
        vector_copy(size, own, self->work);
        if (walk(self->ledger, self->work, nearest, false, self->work + size) < INFINITY)
            return true;
    }
    return false;
}

double separation_from(struct separation *separation, struct sample other)
{
    write_features(separation, other.draws, separation->features);
    double in_place = gap_in_place(separation);
    if (in_place < 1 && has_own_features(separation->ledger))
        in_place = fmax(in_place, gap_by_products(separation, other));
    if (in_place >= 1)
        return has_own_features(separation->ledger) || has_ridge(separation, other) ? in_place
                                                                                    : ON_ONE_SLOPE;
    const double in_potential = gap_between(moments_of(separation->own.values, 1, KEPT_DRAWS),
                                            moments_of(other.values, 1, KEPT_DRAWS), 0.5);
    const double gap = fmax(in_place, in_potential / GAP_IN_POTENTIAL);
    return gap >= 1 || is_on_same_piece(separation, other) ? gap : INFINITY;
}
