#include "model/eigenmodel/probit.h"

#include <math.h>

#define LOG_ROOT_TWO_PI 0.91893853320467274178
/* Below this, Phi nears underflow and Laplace's continued fraction has converged. */
#define FAR_TAIL (-20.0)

static double log_density(double x)
{
    return -0.5 * x * x - LOG_ROOT_TWO_PI;
}

static double cdf(double x)
{
    return 0.5 * erfc(-x * M_SQRT1_2);
}

double probit_slope(double x)
{
    if (x > FAR_TAIL)
        return exp(log_density(x)) / cdf(x);
    /* t + 1 / (t + 2 / (t + 3 / ...)), where t = -x. */
    double fraction = -x;
    for (int k = 10; k > 0; k--)
        fraction = -x + k / fraction;
    return fraction;
}

double probit_log_cdf(double x)
{
    if (x > 0)
        return log1p(-cdf(-x));
    if (x > FAR_TAIL)
        return log(cdf(x));
    return log_density(x) - log(probit_slope(x));
}

double probit_quantile(double p)
{
    /* log Phi is concave and rising, so Newton's method converges from anywhere. */
    double x = 0;
    for (int iteration = 0; iteration < 50; iteration++)
        x -= (probit_log_cdf(x) - log(p)) / probit_slope(x);
    return x;
}
