/* A centre and a spread that a few wild or infinite values do not move. */
#ifndef BASE_ROBUST_H
#define BASE_ROBUST_H

#include <stddef.h>

struct robust {
    double median;
    double spread; /* from the quartiles; the standard deviation, if the values are normal */
};

/* Sorts the values, of which there is at least one. NaN counts as +inf. */
struct robust robust_summarise(double *values, size_t count);

#endif
