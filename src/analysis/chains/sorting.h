/* Puts draws in order. A comparison sort would take most of a summary's time. */
#ifndef ANALYSIS_CHAINS_SORTING_H
#define ANALYSIS_CHAINS_SORTING_H

#include <stddef.h>

struct ranked {
    double value;
    size_t place; /* the caller's */
};

/* Into rising order. No value is NaN, and `spare` is as long as `items`. */
void sorting_order(struct ranked *items, struct ranked *spare, size_t count);
/* Replaces sorted values by their distances from `centre`, sorted. */
void sorting_fold(struct ranked *items, struct ranked *spare, size_t count, double centre);

#endif
