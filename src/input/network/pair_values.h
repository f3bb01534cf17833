/* A value for each ordered pair of nodes, while a file is read. Ties have few distinct values, and
 * take a byte each; a covariate takes a double. */
#ifndef INPUT_NETWORK_PAIR_VALUES_H
#define INPUT_NETWORK_PAIR_VALUES_H

#include "input/network/network.h"

#include <math.h>

#define UNLISTED (-(double)INFINITY) /* the value of a pair that a list has not named so far */

struct pair_values {
    size_t nodes;
    double *reals; /* either these, */
    int8_t *codes; /* or PAIR_UNOBSERVED, another negative code for UNLISTED, or an index: */
    double coded[INT8_MAX];
    size_t code_count;
};

/* `fill` is 0, NaN or UNLISTED. The codes 0 and 1 stand for those values. */
enum status pair_values_create(struct pair_values *values, size_t nodes, bool are_real, double fill,
                               struct error *error);
void pair_values_free(struct pair_values *values);

static inline double pair_value(const struct pair_values *values, size_t i, size_t j)
{
    if (values->reals)
        return values->reals[i * values->nodes + j];
    const int8_t code = values->codes[i * values->nodes + j];
    return code >= 0 ? values->coded[code] : code == PAIR_UNOBSERVED ? NAN : UNLISTED;
}

/* False if the codes have run out. They never do for a value that is held already. */
bool pair_value_set(struct pair_values *values, size_t i, size_t j, double value);
/* Sets both directions of a pair to 0, NaN or a value that is held already. */
void pair_value_settle(struct pair_values *values, size_t i, size_t j, double value);

/* Equal but for rounding, or both missing. */
static inline bool values_agree(double a, double b)
{
    return a == b || (isnan(a) && isnan(b)) ||
           (isfinite(a - b) && fabs(a - b) <= 1e-12 * fmax(fabs(a), fabs(b)));
}

#endif
