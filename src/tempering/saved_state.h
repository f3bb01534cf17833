/* An ensemble's saved state, cut between ladders and joined again.
 *
 * An array holds an equal share for each ladder, in order, unless it is common to them all:
 * "scans", "rungs" and those whose names begin with "common/". A part also has "ladder_range",
 * which is its first ladder and their number. */
#ifndef TEMPERING_SAVED_STATE_H
#define TEMPERING_SAVED_STATE_H

#include "base/archive.h"

#define LADDER_RANGE "ladder_range"

/* `whole`, which may itself be a part, has `ladders` ladders and is warm. An ensemble that is made
 * from `part` runs `count` of them, in slots numbered from 0, and makes the draws that the whole
 * would. Call archive_free on the result whether or not these succeed. */
enum status ensemble_state_select(const struct archive *whole, size_t ladders, size_t first,
                                  size_t count, struct archive *part, struct error *error);
/* The parts follow one another, and have done the same number of scans. */
enum status ensemble_state_join(const struct archive *parts, size_t count, struct archive *whole,
                                struct error *error);

#endif
