/* A polynomial in t for -log Phi(-centre - t), which is minus the term of a pair without an edge,
 * where |t| is at most some reach. */
#ifndef MODELS_EIGENMODEL_KERNELS_POLYNOMIAL_H
#define MODELS_EIGENMODEL_KERNELS_POLYNOMIAL_H

#include <stdbool.h>
#include <stddef.h>

enum {
    MOST_DEGREE = 40,
    FIT_POINTS = 48,
};

struct polynomial {
    size_t degree;
    double derivatives[MOST_DEGREE + 2]; /* at t = 0; zeros follow */
};

struct fit_request {
    double centre, reach;
    double tolerance; /* of the largest error */
    bool is_of_slope; /* whether that is the slope's; the value at 0 is then left at 0 */
};

/* Item [k][p] is Chebyshev's polynomial k at its point p. */
struct chebyshev_table {
    double values[FIT_POINTS][FIT_POINTS];
};

void chebyshev_tabulate(struct chebyshev_table *table);

/* About the degree that a fit will have, at a small part of its cost. It may pass MOST_DEGREE. */
double polynomial_guess_degree(const struct fit_request *request);
/* False if no degree up to MOST_DEGREE meets the tolerance. */
bool polynomial_fit(struct polynomial *polynomial, const struct chebyshev_table *table,
                    const struct fit_request *request);

#endif
