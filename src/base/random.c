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

/* The ziggurat of Marsaglia and Tsang (2000): layers of equal area that cover exp(-x^2 / 2). Layer
 * k is widths[k] wide and lies between heights[k] and heights[k + 1]. The lowest holds the tail. */
enum {
    LAYERS = 256
};
#define TAIL_START 3.6541528853610088

static double widths[LAYERS + 1], heights[LAYERS + 1];

__attribute__((constructor)) static void stack_layers(void)
{
    widths[1] = TAIL_START;
    heights[1] = exp(-TAIL_START * TAIL_START / 2);
    const double area = TAIL_START * heights[1] + sqrt(M_PI_2) * erfc(TAIL_START * M_SQRT1_2);
    widths[0] = area / heights[1];
    for (size_t k = 2; k < LAYERS; k++) {
        heights[k] = heights[k - 1] + area / widths[k - 1];
        widths[k] = sqrt(-2 * log(heights[k]));
    }
    heights[LAYERS] = 1;
}

static double draw_tail(struct random *random)
{
    for (;;) {
        const double excess = -log(random_uniform(random)) / TAIL_START;
        if (-2 * log(random_uniform(random)) > excess * excess)
            return TAIL_START + excess;
    }
}

static inline double draw_normal(struct random *random)
{
    for (;;) {
        /* The lowest 8 bits choose the layer, and the highest 52 the place. */
        const uint64_t bits = random_bits(random);
        const size_t k = bits % LAYERS;
        const double x = ((double)(int64_t)(bits >> 12) - (0x1p51 - 0.5)) * 0x1p-51 * widths[k];
        if (fabs(x) < widths[k + 1])
            return x;
        if (k == 0)
            return copysign(draw_tail(random), x);
        if (heights[k] + random_uniform(random) * (heights[k + 1] - heights[k]) < exp(-x * x / 2))
            return x;
    }
}

void random_normals(struct random *random, size_t count, double *values)
{
    for (size_t i = 0; i < count; i++)
        values[i] = draw_normal(random);
}

double random_normal(struct random *random)
{
    return draw_normal(random);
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
