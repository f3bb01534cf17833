/* The standard error of the mean of a series of any length, and of several ladders' means. */
#ifndef ANALYSIS_CHAINS_BATCHES_H
#define ANALYSIS_CHAINS_BATCHES_H

#include <stddef.h>

enum {
    BATCH_COUNT = 1024
};

/* Start as {.length = the number of values to come}. */
struct batches {
    size_t length;
    double sums[BATCH_COUNT];
};

/* A value that is never added counts as 0. */
void batches_add(struct batches *batches, size_t index, double value);
double batches_mean(const struct batches *batches);
/* NaN for fewer than four values. */
double batches_error(const struct batches *batches);

/* Independent estimates of one quantity. Start as all zeros. */
struct combination {
    size_t count;
    double weight, mean, squares, variance;
};

void combination_add(struct combination *combination, double value, double error, double weight);
/* The error of the mean that the estimates' own errors give. */
double combination_within(const struct combination *combination);
/* The error of the mean that their spread gives; 0 for one estimate. */
double combination_between(const struct combination *combination);
/* The larger of the two. */
double combination_error(const struct combination *combination);

#endif
