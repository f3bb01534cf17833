/* The two functions of struct kernel, for any width of vector. Each takes the series where that is
 * cheaper, and otherwise visits all pairs. */
#ifndef MODELS_EIGENMODEL_KERNELS_EVALUATION_H
#define MODELS_EIGENMODEL_KERNELS_EVALUATION_H

#include "models/eigenmodel/kernels/mending.h"
#include "models/eigenmodel/kernels/moments.h"

/* Of the series in the log likelihood, as a share of the edges' terms. No term is positive, so it
 * is at most that share of the whole. */
#define SERIES_TOLERANCE 5e-11
/* Terms that mending takes back may be this many times the edges', before rounding would show. */
#define MOST_CANCELLATION 1e3

static TARGET void prepare_group(void *context, size_t group, size_t thread)
{
    const struct job *job = context;
    const struct series *series = job->likelihood->series;
    const size_t first = series->stairs.starts[group], end = staircase_end(&series->stairs, group);
    const bool is_near = group < series->stairs.near_groups;
    if (!job->gradient) {
        load_doubles(job, series->stairs.order, first, end);
        if (is_near)
            find_double_moments(job->likelihood, group, thread);
        return;
    }
    load_singles(job, series->stairs.order, first, end);
    load_records(job, first, end);
    const unsigned mode = underflow_to_zero();
    if (is_near)
        find_single_moments(job->likelihood, group, thread);
    underflow_restore(mode);
}

static TARGET void begin_series(struct job *job)
{
    const struct series *series = job->likelihood->series;
    job->region = &series->far;
    job_run(job, series->stairs.group_count, prepare_group, NULL);
    series_accumulate(series);
}

static TARGET void sum_group(void *context, size_t group, size_t thread)
{
    const struct job *job = context;
    *job_sums(job, group) = sum_near_terms(job->likelihood, group, thread);
}

static TARGET double kernel_log_likelihood(const struct likelihood *self, const double *parameters)
{
    struct series *series = self->series;
    double sums[2] = {0};
    struct job job = {self, parameters, NULL, &self->tiling.whole, COUNT_OF(sums), sums};
    if (series)
        job_run(&job, series->ties.task_count, sum_ties, NULL);
    if (series && -sums[1] < MOST_CANCELLATION * -sums[0] &&
        series_plan_potential(series, parameters, SERIES_TOLERANCE * -sums[0])) {
        begin_series(&job);
        job_run(&job, series->stairs.near_groups, sum_group, NULL);
    } else {
        sums[0] = sums[1] = 0;
        load_doubles(&job, NULL, 0, self->at.nodes);
    }
    job_run(&job, job.region->part_count, sum_part, NULL);
    return sums[0] - sums[1];
}

static TARGET void finish_group(void *context, size_t group, size_t thread)
{
    const struct job *job = context;
    const struct likelihood *self = job->likelihood;
    const struct series *series = self->series;
    const size_t first = series->stairs.starts[group], end = staircase_end(&series->stairs, group);
    double *slopes = job_sums(job, group);
    const unsigned mode = underflow_to_zero();
    if (group < series->stairs.near_groups)
        slopes[self->at.factors] = -add_near_products(self, group, thread);
    underflow_restore(mode);
    add_tie_products(self, first, end);
    store_gradient(job, series->stairs.order, first, end, slopes);
}

static TARGET void kernel_gradient(const struct likelihood *self, const double *parameters,
                                   double *gradient)
{
    const struct state_layout *at = &self->at;
    struct job job = {.likelihood = self,
                      .parameters = parameters,
                      .gradient = gradient,
                      .region = &self->tiling.whole,
                      .sum_count = at->locals - at->eigenvalues,
                      .sums = gradient + at->eigenvalues};
    memset(job.sums, 0, job.sum_count * sizeof *job.sums);
    if (self->series && series_plan_force(self->series, parameters)) {
        begin_series(&job);
        job_run(&job, job.region->part_count, weigh_part, add_part_product);
        job_run(&job, self->series->ties.task_count, weigh_ties, NULL);
        job_run(&job, self->series->ties.task_count, multiply_ties, NULL);
        job_run(&job, self->series->stairs.group_count, finish_group, NULL);
    } else {
        load_singles(&job, NULL, 0, at->nodes);
        job_run(&job, job.region->part_count, weigh_part, add_part_product);
        store_gradient(&job, NULL, 0, at->nodes, job.sums);
    }
}

#endif
