/* Overrelaxation of the kinetic energy.
 *
 * A trajectory hands about half of any excess potential to the momentum. A fresh momentum throws
 * that half away and keeps the other, so the potential forgets slowly, and replicas travel slowly.
 * A momentum whose energy lies on the opposite side of its mean takes back both halves. */
#ifndef SAMPLER_KINETIC_H
#define SAMPLER_KINETIC_H

#include "base/random.h"

/* A Markov step, from `energy`, that keeps the law of |p|^2 / 2 for a standard normal p. `fresh` is
 * an independent draw of that law, and the result if `energy` is 0. */
double kinetic_reflect(double energy, double fresh, size_t dimension, struct random *random);

#endif
