/* One process's share of one attempt at a run. run.c sets it up and takes it through warm-up, and
 * sampling.c from there to the output. Here are the scans and checkpoints that both make. */
#ifndef RUN_JOB_H
#define RUN_JOB_H

#include "run/recorder.h"
#include "run/relay.h"
#include "run/run.h"
#include "run/team.h"

struct job {
    const struct run_request *request;
    struct cluster *cluster;
    struct run_outcome *outcome;
    struct plan plan;
    struct store *store; /* rank 0's; NULL on the others */

    /* The last one saved or loaded. Once there are teams, it has the ladders of this rank's. */
    struct checkpoint checkpoint;
    struct ensemble *ensemble;
    size_t first_part, part_count; /* those of the checkpoint that the ensemble holds */
    double wall_mark, cpu_mark;    /* the clocks when the checkpoint was brought up to date */

    /* The rest is all zeros during warm-up. */
    struct team team;
    struct recorder recorder;
    struct relay relay;
    struct ruling ruling; /* of the last review */
};

/* The next two are collective over the team, or in warm-up over all ranks. */

/* Scans to the end of warm-up, or after it to scan `last`, and saves from time to time. The ranks
 * may agree to stop sooner. A failure may be this rank's alone, as the outcome then says. */
enum status job_scan(struct job *job, size_t last, struct error *error);
enum status job_save(struct job *job, struct error *error);

/* Books the time since the checkpoint was last brought up to date. */
void job_count_time(struct job *job);

bool job_is_asked_to_stop(const struct job *job);
/* On a leader, exchanges news with the others. On rank 0, reports the run's progress. */
void job_report(struct job *job, bool stop, bool is_busy);

#endif
