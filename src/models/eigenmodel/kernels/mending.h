/* What the ties of tie_list.h change in sums that took every pair to be without an edge, for any
 * width of vector. */
#ifndef MODELS_EIGENMODEL_KERNELS_MENDING_H
#define MODELS_EIGENMODEL_KERNELS_MENDING_H

#include "models/eigenmodel/kernels/force.h"
#include "models/eigenmodel/kernels/potential.h"

typedef float quad __attribute__((vector_size(16), may_alias));

/* Sums the edges' terms, and those that all the ties would have without an edge. */
static TARGET void sum_ties(void *context, size_t task, size_t thread)
{
    (void)thread;
    const struct job *job = context;
    const struct likelihood *self = job->likelihood;
    const struct state_layout *at = &self->at;
    const struct tie_list *list = &self->series->ties;
    const double *parameters = job->parameters, *effects = parameters + at->locals;
    struct interval intervals[MAX_LEVELS];
    level_intervals(at, parameters, intervals);
    doubles x[STRIP_PLACES / DOUBLE_LANES];
    double *eta = (double *)x, *sums = job_sums(job, task);
    for (struct tie_batch batch = {0}; tie_batch_next(list, task, &batch);) {
        const struct tie *ties = list->ties + batch.first;
        batch.strip.tiles = (batch.count + TILE_ROWS * LANES - 1) / (TILE_ROWS * LANES);
        for (size_t e = 0; e < batch.strip.tiles * TILE_ROWS * LANES; e++)
            eta[e] = e < batch.count ? parameters[at->intercept] : NO_PAIR;
        for (size_t e = 0; at->local_count && e < batch.count; e++)
            eta[e] += effects[ties[e].row] + effects[ties[e].column];
        for (size_t r = 0; r < at->factors; r++) {
            const double *u = parameters + state_column(at, r);
            const double eigenvalue = parameters[at->eigenvalues + r];
            for (size_t e = 0; e < batch.count; e++)
                eta[e] += eigenvalue * u[ties[e].row] * u[ties[e].column];
        }
        sums[1] += sum_terms(self->pieces, batch.strip.tiles, x);
        for (size_t e = batch.strip.edge_count; e < batch.count; e++)
            eta[e] = NO_PAIR;
        sums[0] += sum_strip_terms(self, &batch.strip, at->gap_count ? intervals : NULL, x);
    }
}

/* For the nodes from `first` to `end`, in their own order. The left record is scaled as y is. */
static TARGET void load_records(void *context, size_t piece, size_t first, size_t end)
{
    (void)piece;
    const struct job *job = context;
    const struct state_layout *at = &job->likelihood->at;
    const struct tie_list *list = &job->likelihood->series->ties;
    const size_t width = 4 * list->record_quads;
    for (size_t r = 0; r < at->factors; r++) {
        const double *u = job->parameters + state_column(at, r);
        const float factor = HAZARD_FINE.scale * job->parameters[at->eigenvalues + r];
        for (size_t i = first; i < end; i++)
            list->lefts[i * width + r] = factor * (list->rights[i * width + r] = u[i]);
    }
    for (size_t i = first; at->local_count && i < end; i++) {
        float *left = list->lefts + i * width + at->factors;
        float *right = list->rights + i * width + at->factors;
        left[0] = right[1] = HAZARD_FINE.scale * job->parameters[at->locals + i];
        left[1] = right[0] = 1;
    }
}

/* In these functions `quads` is a constant. */
INLINE void predict_ties(size_t quads, const struct tie_list *list, const struct tie_batch *batch,
                         float origin, float *restrict y)
{
    const quad *lefts = (const quad *)list->lefts, *rights = (const quad *)list->rights;
    const struct tie *ties = list->ties + batch->first;
    for (size_t e = 0; e < batch->count; e++) {
        const quad *left = lefts + ties[e].row * quads, *right = rights + ties[e].column * quads;
        const quad sum = quads == 1 ? left[0] * right[0] : left[0] * right[0] + left[1] * right[1];
        y[e] = origin + ((sum[0] + sum[2]) + (sum[1] + sum[3]));
    }
}

/* Sets each tie's change to W. */
PASS void weigh_ties(const struct job *job, size_t task)
{
    const struct state_layout *at = &job->likelihood->at;
    const struct tie_list *list = &job->likelihood->series->ties;
    const struct hazard_fit *fit = &HAZARD_FINE;
    const float origin = y_of(fit, job->parameters[at->intercept]), mirror = 2 * y_of(fit, 0);
    struct level_sums levels;
    level_sums_begin(&levels, at, job->parameters);
    floats y[PACKED_FLOATS], sum = {0};
    ints lanes;
    for (int lane = 0; lane < LANES; lane++)
        lanes[lane] = lane;
    for (struct tie_batch batch = {0}; tie_batch_next(list, task, &batch);) {
        floats *changes = (floats *)(list->changes + batch.first);
        const size_t edges = batch.strip.edge_count;
        y[batch.count / LANES] = (floats){0};
        if (list->record_quads == 1)
            predict_ties(1, list, &batch, origin, (float *)y);
        else
            predict_ties(2, list, &batch, origin, (float *)y);
        for (size_t v = 0; v * LANES < batch.count; v++)
            changes[v] = -any_hazard(fit, y[v]);
        if (at->gap_count)
            weigh_levels(fit, &batch.strip, &levels, y);
        for (size_t v = 0; v * LANES < edges; v++) {
            const floats own = at->gap_count ? y[v] : -any_hazard(fit, mirror - y[v]);
            changes[v] += floats_select(lanes < (int32_t)(edges - v * LANES), own, (floats){0});
        }
        for (size_t v = 0; v * LANES < batch.count; v++)
            sum += changes[v];
    }
    double *slopes = job_sums(job, task) + at->factors;
    slopes[0] = -floats_total(sum);
    level_sums_finish(&levels, slopes + at->gaps - at->globals);
}

INLINE void multiply_rows(size_t quads, const struct tie_list *list, size_t first, size_t end)
{
    const struct tie_rows *rows = list->rows;
    const quad *rights = (const quad *)list->rights;
    for (size_t i = first; i < end; i++) {
        quad sums[2] = {0};
        for (size_t e = rows->starts[i]; e < rows->starts[i + 1]; e++)
            for (size_t k = 0; k < quads; k++)
                sums[k] +=
                    list->changes[list->of_entries[e]] * rights[rows->partners[e] * quads + k];
        for (size_t k = 0; k < quads; k++)
            ((quad *)list->products)[i * quads + k] = sums[k];
    }
}

/* In the nodes' own order, in which the rows lie in memory. */
PASS void multiply_ties(const struct tie_list *list, size_t task)
{
    if (list->record_quads == 1)
        multiply_rows(1, list, list->first_rows[task], list->first_rows[task + 1]);
    else
        multiply_rows(2, list, list->first_rows[task], list->first_rows[task + 1]);
}

/* To the rows from `first` to `end` of the likelihood's product. */
INLINE void add_tie_products(const struct likelihood *self, size_t first, size_t end)
{
    const struct tie_list *list = &self->series->ties;
    const uint32_t *order = self->series->stairs.order;
    for (size_t r = 0; r < self->at.factors + (self->at.local_count > 0); r++) {
        float *product = self->product + r * self->tiling.padded_nodes;
        for (size_t p = first; p < end; p++)
            product[p] += list->products[4 * list->record_quads * order[p] + r];
    }
}

#endif
