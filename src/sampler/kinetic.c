/* The cube root of a gamma variable is nearly Gaussian (Wilson and Hilferty 1931). The proposal is
 * Adler's (1981) overrelaxation for that Gaussian, and a Metropolis test makes up the difference.
 */
#include "sampler/kinetic.h"

#include <math.h>

#define CORRELATION (-0.98)
/* An energy far out in the tail, as after a fall from a distant start, has no reflection that could
 * be accepted. Without fresh draws the chain would stay hot for good. */
#define FRESH_SHARE 0.1

/* The root's true density over the Gaussian's, in logs. */
static double log_weight(double root, double shape, double mean, double spread)
{
    const double z = (root - mean) / spread;
    return (3 * shape - 1) * log(root) - root * root * root + z * z / 2;
}

double kinetic_reflect(double energy, double fresh, size_t dimension, struct random *random)
{
    if (energy == 0 || random_uniform(random) < FRESH_SHARE)
        return fresh;
    const double shape = (double)dimension / 2, scale = cbrt(shape);
    const double mean = scale * (1 - 1 / (9 * shape)), spread = scale / (3 * sqrt(shape));
    const double from = cbrt(energy);
    const double to = mean + CORRELATION * (from - mean) +
                      sqrt(1 - CORRELATION * CORRELATION) * spread * random_normal(random);
    if (to <= 0)
        return energy;
    const double gain = log_weight(to, shape, mean, spread) - log_weight(from, shape, mean, spread);
    return log(random_uniform(random)) < gain ? to * to * to : energy;
}
