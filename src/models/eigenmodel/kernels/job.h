/* One evaluation of the likelihood, as its tasks see it. */
#ifndef MODELS_EIGENMODEL_KERNELS_JOB_H
#define MODELS_EIGENMODEL_KERNELS_JOB_H

#include "base/vector.h"
#include "models/eigenmodel/kernels/likelihood.h"

#include <stdatomic.h>

struct job {
    const struct likelihood *likelihood;
    const double *parameters;
    double *gradient;            /* NULL for the log likelihood */
    const struct region *region; /* the pairs that are visited */
    /* What the tasks add up. For the gradient it is the part from the eigenvalues to the locals. */
    size_t sum_count;
    double *sums;
    atomic_bool visits_all; /* set by the task that finds no plan for a series */
};

static inline double *job_sums(const struct job *job, size_t task)
{
    return job->likelihood->task_sums + task * job->sum_count;
}

/* As threads_run, with the job for a context. A task adds to job_sums, not to the job's own. */
static inline void job_run(struct job *job, size_t tasks, task_function *work,
                           task_function *finish)
{
    vector_clear(tasks * job->sum_count, job_sums(job, 0));
    threads_run(job->likelihood->threads, tasks, work, finish, job);
    for (size_t task = 0; task < tasks; task++)
        vector_add(job->sum_count, job->sums, 1, job_sums(job, task));
}

#endif
