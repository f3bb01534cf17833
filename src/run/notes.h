/* What a run tells its user on the way. On ranks other than 0 these say nothing. */
#ifndef RUN_NOTES_H
#define RUN_NOTES_H

#include "run/job.h"

/* These pass the lines on, and free them. */
void notes_tell(const struct job *job, struct text *lines);
void notes_warn(const struct job *job, struct text *warnings);

/* Such as "draw 5 of 1000". */
struct position_words {
    char text[80];
};
struct position_words notes_position(const struct checkpoint *checkpoint);

/* What was read, where the job begins, and whether its output will fit on the disk. */
void notes_announce(const struct job *job, bool is_resumed);

/* If warm-up chose the number of rungs, that number and what it means for the disk. */
void notes_end_warmup(const struct job *job);

#endif
