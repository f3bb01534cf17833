#include "base/normal.h"

#include <math.h>

/* Halley's iteration, from Abramowitz and Stegun 26.2.22. */
double normal_quantile(double p)
{
    const double tail = fmin(p, 1 - p), t = sqrt(-2 * log(tail));
    double z = (2.30753 + 0.27061 * t) / (1 + t * (0.99229 + 0.04481 * t)) - t;
    for (int i = 0; i < 2; i++) {
        const double step = (erfc(-z * M_SQRT1_2) / 2 - tail) * sqrt(2 * M_PI) * exp(z * z / 2);
        z -= step / (1 + z * step / 2);
    }
    return p > 0.5 ? -z : z;
}
