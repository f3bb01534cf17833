/* Puts draws in order. A comparison sort would take most of a summary's time. */
#ifndef ANALYSIS_RANKING_H
#define ANALYSIS_RANKING_H

#include <stddef.h>

struct ranked {
    double value;
    size_t place; /* the caller's */
};

/* Into rising order. No value is NaN, and `spare` is as long as `items`. */
void ranking_sort(struct ranked *items, struct ranked *spare, size_t count);
/* Replaces sorted values by their distances from `centre`, sorted. */
void ranking_fold(struct ranked *items, struct ranked *spare, size_t count, double centre);

#endif
