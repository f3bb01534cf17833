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
#define LEAST_PIECE_RECORDS 1024

static TARGET void prepare_doubles(void *context, size_t group, size_t thread)
{
    const struct job *job = context;
    const struct staircase *stairs = &job->likelihood->series->stairs;
    load_doubles(job, stairs->order, stairs->starts[group], staircase_end(stairs, group));
    if (group < stairs->near_groups)
        find_double_moments(job->likelihood, group, thread);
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
    struct job job = {.likelihood = self,
                      .parameters = parameters,
                      .region = &self->tiling.whole,
                      .sum_count = COUNT_OF(sums),
                      .sums = sums};
    if (series)
        job_run(&job, series->ties.task_count, sum_ties, NULL);
    if (series && -sums[1] < MOST_CANCELLATION * -sums[0] &&
        series_plan_potential(series, parameters, SERIES_TOLERANCE * -sums[0])) {
        job.region = &series->far;
        job_run(&job, series->stairs.group_count, prepare_doubles, NULL);
        series_accumulate(series);
        job_run(&job, series->stairs.near_groups, sum_group, NULL);
    } else {
        sums[0] = sums[1] = 0;
        load_doubles(&job, NULL, 0, self->at.nodes);
    }
    job_run(&job, job.region->part_count, sum_part, NULL);
    return sums[0] - sums[1];
}

/* The ties need no plan, so other threads weigh them meanwhile. */
static TARGET void plan_or_weigh_ties(void *context, size_t task, size_t thread)
{
    (void)thread;
    struct job *job = context;
    if (task == 0)
        job->visits_all = !series_plan_force(job->likelihood->series, job->parameters);
    else if (!job->visits_all)
        weigh_ties(job, task - 1);
}

static TARGET void multiply_ties_or_prepare(void *context, size_t task, size_t thread)
{
    const struct job *job = context;
    const struct series *series = job->likelihood->series;
    if (task < series->ties.task_count) {
        multiply_ties(&series->ties, task);
        return;
    }
    const struct staircase *stairs = &series->stairs;
    const size_t group = task - series->ties.task_count;
    load_singles(job, stairs->order, stairs->starts[group], staircase_end(stairs, group));
    const unsigned mode = underflow_to_zero();
    if (group < stairs->near_groups)
        find_single_moments(job->likelihood, group, thread);
    underflow_restore(mode);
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
    struct series *series = self->series;
    vector_clear(job.sum_count, job.sums);
    if (series) {
        threads_split(at->nodes, LEAST_PIECE_RECORDS, load_records, &job);
        job_run(&job, 1 + series->ties.task_count, plan_or_weigh_ties, NULL);
    }
    if (series && !job.visits_all) {
        job.region = &series->far;
        job_run(&job, series->ties.task_count + series->stairs.group_count,
                multiply_ties_or_prepare, NULL);
        series_accumulate(series);
        job_run(&job, job.region->part_count, weigh_part, add_part_product);
        job_run(&job, series->stairs.group_count, finish_group, NULL);
    } else {
        vector_clear(job.sum_count, job.sums);
        load_singles(&job, NULL, 0, at->nodes);
        job_run(&job, job.region->part_count, weigh_part, add_part_product);
        store_gradient(&job, NULL, 0, at->nodes, job.sums);
    }
}

#endif
