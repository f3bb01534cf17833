/* Counter-based random streams (Philox). A stream is a pure function of its name, so there is no
 * generator state to save and no dependence on which rank draws from it. */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stddef.h>
#include <stdint.h>

/* The numbers are part of every stream's name: changing one changes the draws. */
enum random_purpose {
    RANDOM_START = 0,
    RANDOM_FIELD = 1,
    RANDOM_TRANSITION = 2,
    RANDOM_SWAP = 3,
    RANDOM_LENGTH = 4,
    RANDOM_TRIALS = 5,
    RANDOM_SIMULATE = 6,
    RANDOM_CHECK = 7,
};

struct random {
    uint64_t key[2], counter[4], block[4];
    unsigned left;
};

struct random random_stream(uint64_t seed, enum random_purpose purpose, uint64_t ladder,
                            uint64_t rung, uint64_t scan);

uint64_t random_bits(struct random *random);
/* In the open interval (0, 1). */
double random_uniform(struct random *random);
/* One of 0 ... count - 1. */
size_t random_below(struct random *random, size_t count);
double random_normal(struct random *random);
void random_normals(struct random *random, size_t count, double *values);
/* Gamma with unit scale. */
double random_gamma(struct random *random, double shape);
/* Writes 0 ... count - 1 in a uniformly random order. */
void random_permutation(struct random *random, size_t count, uint32_t *order);

#endif
