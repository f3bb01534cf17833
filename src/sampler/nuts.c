/* The multinomial no-U-turn rule (Betancourt, "A conceptual introduction to Hamiltonian Monte
 * Carlo", appendix A).
 *
 * In a field, negating the momentum does not retrace a trajectory, but negating the step does. So
 * the orbit grows backwards by negative steps, and every momentum on it points forwards. */
#include "base/memory.h"
#include "base/vector.h"
#include "sampler/transition.h"

#include <math.h>
#include <stdlib.h>

enum {
    MAX_DEPTH = 10,
    SPAN_VECTORS = 4,
    POINT_VECTORS = 3,
};

/* A run of points in the order that they were reached, and one of them chosen by weight. */
struct span {
    double *first_p, *last_p, *sum_p, *q;
    double log_weight, log_likelihood, energy;
};

struct nuts {
    size_t size;
    double *memory;
    struct span orbit, growth, halves[MAX_DEPTH];
    struct phase_point far_end; /* the end of the orbit that is not being extended */

    struct trajectory *trajectory;
    struct random *random;
    double start_energy;
    struct transition result;
};

static struct span carve_span(double **memory, size_t size)
{
    double *at = *memory;
    *memory += SPAN_VECTORS * size;
    return (struct span){
        .first_p = at, .last_p = at + size, .sum_p = at + 2 * size, .q = at + 3 * size};
}

enum status nuts_create(struct nuts **nuts, size_t size, struct error *error)
{
    struct nuts *self = *nuts = calloc(1, sizeof *self);
    if (!self)
        return OUT_OF_MEMORY(error);
    self->size = size;
    double *memory = self->memory =
        doubles_allocate((SPAN_VECTORS * (MAX_DEPTH + 2) + POINT_VECTORS) * size);
    if (!memory)
        return OUT_OF_MEMORY(error);
    self->orbit = carve_span(&memory, size);
    self->growth = carve_span(&memory, size);
    for (size_t depth = 0; depth < MAX_DEPTH; depth++)
        self->halves[depth] = carve_span(&memory, size);
    self->far_end = (struct phase_point){memory, memory + size, memory + 2 * size};
    return STATUS_OK;
}

void nuts_free(struct nuts *nuts)
{
    if (nuts)
        free(nuts->memory);
    free(nuts);
}

static void span_of_one_point(const struct nuts *self, double energy, struct span *span)
{
    const struct phase_point *point = &self->trajectory->point;
    vector_copy(self->size, point->p, span->first_p);
    vector_copy(self->size, point->p, span->last_p);
    vector_copy(self->size, point->p, span->sum_p);
    vector_copy(self->size, point->q, span->q);
    span->log_weight = self->start_energy - energy;
    span->log_likelihood = self->trajectory->log_likelihood;
    span->energy = energy;
}

static bool add_point(struct nuts *self, int direction, struct span *span)
{
    struct transition *result = &self->result;
    double energy = 0;
    result->steps++;
    result->outcome = trajectory_step(self->trajectory, direction);
    if (result->outcome == OUTCOME_OK)
        result->outcome = trajectory_energy(self->trajectory, &energy);
    if (result->outcome != OUTCOME_OK)
        return false;
    result->is_divergent = energy - self->start_energy > DIVERGENCE;
    result->acceptance += fmin(1, exp(self->start_energy - energy));
    span_of_one_point(self, energy, span);
    return !result->is_divergent;
}

/* Whether both ends still move along the sum of `sum` and `extra`. */
static bool moves_apart(size_t size, const double *one_end, const double *other_end,
                        const double *sum, const double *extra)
{
    return vector_dot(size, one_end, sum) + vector_dot(size, one_end, extra) > 0 &&
           vector_dot(size, other_end, sum) + vector_dot(size, other_end, extra) > 0;
}

/* Appends `next` to `span`; false if the whole, or either part with its neighbouring point, has
 * turned back. At the top of the tree the choice may favour the new part. */
static bool join(struct nuts *self, struct span *span, const struct span *next, bool favours_next)
{
    const size_t size = self->size;
    const double total = fmax(span->log_weight, next->log_weight) +
                         log1p(exp(-fabs(span->log_weight - next->log_weight)));
    const double odds = next->log_weight - (favours_next ? span->log_weight : total);
    if (random_uniform(self->random) < exp(odds)) {
        vector_copy(size, next->q, span->q);
        span->log_likelihood = next->log_likelihood;
        span->energy = next->energy;
    }
    span->log_weight = total;

    const bool goes_on =
        moves_apart(size, span->first_p, next->last_p, span->sum_p, next->sum_p) &&
        moves_apart(size, span->first_p, next->first_p, span->sum_p, next->first_p) &&
        moves_apart(size, span->last_p, next->last_p, next->sum_p, span->last_p);
    vector_add(size, span->sum_p, 1, next->sum_p);
    vector_copy(size, next->last_p, span->last_p);
    return goes_on;
}

/* The next 2^depth points; false if they hold a failure or a U-turn, and so must go unused. */
static bool build(struct nuts *self, size_t depth, int direction, struct span *span)
{
    if (depth == 0)
        return add_point(self, direction, span);
    struct span *half = &self->halves[depth - 1];
    return build(self, depth - 1, direction, span) && build(self, depth - 1, direction, half) &&
           join(self, span, half, false);
}

static void change_ends(struct nuts *self)
{
    trajectory_exchange(self->trajectory, &self->far_end);
    vector_swap(self->size, self->orbit.first_p, self->orbit.last_p);
}

struct transition transition_nuts(struct nuts *nuts, struct trajectory *trajectory,
                                  const struct mechanics *mechanics, struct random *random,
                                  struct state *state)
{
    struct transition *result = &nuts->result;
    *result = (struct transition){0};
    nuts->trajectory = trajectory;
    nuts->random = random;
    result->outcome = trajectory_begin(trajectory, mechanics, state, random, &result->energy);
    if (result->outcome != OUTCOME_OK)
        return *result;
    nuts->start_energy = result->energy;
    span_of_one_point(nuts, result->energy, &nuts->orbit);
    vector_copy(nuts->size, trajectory->point.q, nuts->far_end.q);
    vector_copy(nuts->size, trajectory->point.p, nuts->far_end.p);
    vector_copy(nuts->size, trajectory->point.force, nuts->far_end.force);

    int direction = 1;
    for (size_t depth = 0; depth < MAX_DEPTH; depth++) {
        if (random_bits(random) & 1) {
            direction = -direction;
            change_ends(nuts);
        }
        if (!build(nuts, depth, direction, &nuts->growth) ||
            !join(nuts, &nuts->orbit, &nuts->growth, true))
            break;
    }

    const struct model *model = mechanics->target.model;
    vector_copy(nuts->size, nuts->orbit.q, state->values);
    state->log_likelihood = nuts->orbit.log_likelihood;
    model->type->likelihood_gradient(model, state->values, state->values + nuts->size);
    result->energy = nuts->orbit.energy;
    result->acceptance /= (double)result->steps;
    return *result;
}
