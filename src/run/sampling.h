/* A run from the end of warm-up to its output. */
#ifndef RUN_SAMPLING_H
#define RUN_SAMPLING_H

#include "run/job.h"

/* Collective. The job's checkpoint is warm, and is the newest in the folder. Returns once the run
 * is finished, or is stopped and saved. */
enum status sampling_execute(struct job *job, bool is_resumed, struct error *error);

#endif
