/* Checks what a file reads as. A reading is one line of text, so that cases fit in a table:
 *
 *   network   "a,b,c: a-b b?c"   the nodes, then each edge and each unobserved pair
 *             "a,b,c: a-b=2"     with ordinal ties
 *   covariates "d: 1 2 nan; x: 5 6 7"   each pair, row by row, or each node
 *   games     "x,y,z: WL. .WL"   the players, then each game
 *   matrix    "1 2; 3 4"
 *
 * "!words" expects a refusal with those words. The file is called f. */
#ifndef TESTS_READINGS_H
#define TESTS_READINGS_H

#include "support/scratch.h"

enum subject {
    A_NETWORK,
    SOME_GAMES,
    A_MATRIX,
    A_VECTOR,
    COVARIATES,
};

struct reading {
    const char *file; /* its contents; NULL if the test has written it */
    const char *expected;
    const char *keys; /* more keys of the model, as in "rank: 2, force: exact" */
};

/* Says on standard error how it does not. */
bool reading_holds(enum subject subject, const struct reading *one);
void assert_readings(enum subject subject, const struct reading *cases, size_t count);
#define ASSERT_READINGS(subject, ...)                                                              \
    assert_readings(subject, (const struct reading[]){__VA_ARGS__},                                \
                    sizeof((const struct reading[]){__VA_ARGS__}) / sizeof(struct reading))

/* What the last network or games said of themselves. */
extern char last_description[2048];

#endif
