/* What a run tells its user on the way. On ranks other than 0 these say nothing. */
#ifndef RUN_NOTES_H
#define RUN_NOTES_H

#include "run/job.h"

/* These pass the lines on, and free them. */
void notes_tell(const struct job *job, struct text *lines);
void notes_warn(const struct job *job, struct text *warnings);

/* What was read, where a job in warm-up begins, and whether the output will fit on the disk. */
void notes_announce(const struct job *job, bool is_resumed);
void notes_check_disk(const struct job *job);
void notes_leave_finished(const struct job *job);

/* If warm-up chose the number of rungs, that number and what it means for the disk. */
void notes_end_warmup(const struct job *job);

/* In these two, `draws` are those of the slowest ladder. The second gives STATUS_STOPPED, and its
 * message on every rank. */
void notes_begin_sampling(const struct job *job, bool is_resumed, size_t draws);
enum status notes_stop(const struct job *job, size_t draws, struct error *error);

/* Why an automatic run has ended. */
void notes_explain_end(const struct job *job);

#endif
