#include "base/random.h"

#include <Random123/philox.h>
#include <math.h>
#include <string.h>

struct random random_stream(uint64_t seed, enum random_purpose purpose, uint64_t ladder,
                            uint64_t rung, uint64_t scan)
{
    return (struct random){.key = {seed, purpose}, .counter = {0, scan, rung, ladder}};
}

static void refill(struct random *random)
{
    philox4x64_ctr_t counter;
    philox4x64_key_t key;
    memcpy(counter.v, random->counter, sizeof counter.v);
    memcpy(key.v, random->key, sizeof key.v);
    const philox4x64_ctr_t block = philox4x64(counter, key);
    memcpy(random->block, block.v, sizeof block.v);
    random->counter[0]++;
    random->left = 4;
}

uint64_t random_bits(struct random *random)
{
    if (!random->left)
        refill(random);
    return random->block[--random->left];
}

double random_uniform(struct random *random)
{
    return ((double)(int64_t)(random_bits(random) >> 12) + 0.5) * 0x1p-52;
}

size_t random_below(struct random *random, size_t count)
{
    return (size_t)(random_bits(random) % count);
}

/* Marsaglia's polar method, which gives two at a time. */
void random_normals(struct random *random, size_t count, double *values)
{
    for (size_t i = 0; i < count;) {
        const double x = 2 * random_uniform(random) - 1, y = 2 * random_uniform(random) - 1;
        const double square = x * x + y * y;
        if (square >= 1)
            continue;
        const double factor = sqrt(-2 * log(square) / square);
        values[i++] = x * factor;
        if (i < count)
            values[i++] = y * factor;
    }
}

double random_normal(struct random *random)
{
    double value;
    random_normals(random, 1, &value);
    return value;
}

/* Marsaglia and Tsang (2000); a shape below 1 is raised by 1 and corrected by a uniform's power. */
double random_gamma(struct random *random, double shape)
{
    const double correction = shape < 1 ? pow(random_uniform(random), 1 / shape) : 1;
    const double d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
    for (;;) {
        const double x = random_normal(random), root = 1 + x / sqrt(9 * d);
        const double v = root * root * root;
        if (root > 0 && log(random_uniform(random)) < x * x / 2 + d * (1 - v + log(v)))
            return d * v * correction;
    }
}

void random_permutation(struct random *random, size_t count, uint32_t *order)
{
    for (size_t i = 0; i < count; i++) {
        const size_t j = random_below(random, i + 1);
        order[i] = (uint32_t)i;
        order[i] = order[j];
        order[j] = (uint32_t)i;
    }
}
