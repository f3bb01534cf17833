/* One process's share of one attempt at a run: run.c sets it up, and job.c drives it. */
#ifndef RUN_JOB_H
#define RUN_JOB_H

#include "run/recorder.h"
#include "run/run.h"

struct job {
    const struct run_request *request;
    struct cluster *cluster;
    struct run_outcome *outcome;
    struct plan plan;
    struct ensemble *ensemble;
    struct checkpoint checkpoint; /* the last one saved or loaded */
    struct store *store;          /* rank 0's; NULL on the others */
    struct recorder recorder;
    double wall_mark, cpu_mark; /* the clocks when the checkpoint was brought up to date */
};

/* Collective. Scans until the run is finished and assembled, or is stopped and saved. */
enum status job_drive(struct job *job, struct error *error);

#endif
