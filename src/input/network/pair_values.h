/* A value for each ordered pair of nodes, while a file is read. Ties have few distinct values, and
 * are held as codes of a byte; a covariate takes a double. */
#ifndef INPUT_NETWORK_PAIR_VALUES_H
#define INPUT_NETWORK_PAIR_VALUES_H

#include "input/network/network.h"

#include <math.h>

#define UNLISTED (-(double)INFINITY) /* the value of a pair that a list has not named so far */

#define TOO_MANY_LEVELS                                                                            \
    "ordinal ties have at most %zu distinct values, and these have more; set model.bins to the "   \
    "least value of each level above 0, as in [1, 3, 10]"

enum pair_storage {
    PAIRS_REAL,   /* a double for every pair */
    PAIRS_CODED,  /* a code for every pair */
    PAIRS_SPARSE, /* codes for the pairs that have been set */
};

/* A code is PAIR_UNOBSERVED, another negative one for UNLISTED, or an index of `coded`. */
struct pair_values {
    size_t nodes;
    double *reals;
    int8_t *codes;
    struct pair_codes *sparse; /* a hash table, and a sorted list once a visit has begun */
    size_t count, slots;       /* of that */
    bool is_sorted;
    int8_t fill;
    double coded[INT8_MAX];
    size_t code_count;
};

/* `fill` is 0, NaN or UNLISTED. The codes 0 and 1 stand for those values. */
enum status pair_values_create(struct pair_values *values, size_t nodes, enum pair_storage storage,
                               double fill, struct error *error);
void pair_values_free(struct pair_values *values);

double pair_value(const struct pair_values *values, size_t i, size_t j);
/* Sets one direction. Refuses too many levels. */
enum status pair_value_set(struct pair_values *values, size_t i, size_t j, double value,
                           struct error *error);

/* A place in a visit of the pairs that are held, in rising order of j and then of i < j. All zeros
 * comes before the first. No pair may be set once a visit has begun, but by pair_values_settle. */
struct held_pair {
    size_t i, j;
    double forth, back; /* from i to j, and from j to i */
    int8_t code;        /* of `forth`, if it has one */
    size_t visited;
};

bool pair_values_next(struct pair_values *values, struct held_pair *pair);
/* Sets both directions to 0, NaN or a value that is held already. */
void pair_values_settle(struct pair_values *values, const struct held_pair *pair, double value);

/* Equal but for rounding, or both missing. */
static inline bool values_agree(double a, double b)
{
    return a == b || (isnan(a) && isnan(b)) ||
           (isfinite(a - b) && fabs(a - b) <= 1e-12 * fmax(fabs(a), fabs(b)));
}

#endif
