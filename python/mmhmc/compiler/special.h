/* The functions that the generated C calls, beyond those of math.h. */
#ifndef MMHMC_SPECIAL_H
#define MMHMC_SPECIAL_H

#include <mmhmc/model.h>

#include <math.h>

/* A reverse sweep repeats the forward one, and this lets the compiler drop what it does not need.
 */
#define PURE static __attribute__((const, noinline, unused))
#define HELPER static inline __attribute__((unused))

#define LOG_SQRT_2PI 0.918938533204672741780
/* Below this, erfc nears underflow, and the asymptotic series is exact to rounding. */
#define FAR_TAIL (-30.0)
/* Above this, Stirling's series is exact to rounding in the few terms that are kept. */
#define STIRLING_FROM 1e3

HELPER double times(double a, double b)
{
    return a == 0 ? 0 : a * b;
}

HELPER double larger(double a, double b)
{
    return a > b || isnan(a) ? a : b;
}

/* These two are written with the same exponential, which the compiler then takes once. */
HELPER double expit(double x)
{
    const double small = exp(-fabs(x));
    return (x < 0 ? small : 1) / (1 + small);
}

HELPER double log1p_exp(double x)
{
    return (x > 0 ? x : 0) + log1p(exp(-fabs(x)));
}

HELPER double log1m_exp(double x)
{
    return x > -M_LN2 ? log(-expm1(x)) : log1p(-exp(x));
}

HELPER double log_add_exp(double a, double b)
{
    return a == b ? a + M_LN2 : larger(a, b) + log1p(exp(-fabs(a - b)));
}

HELPER double normal_density(double x)
{
    return exp(-x * x / 2 - LOG_SQRT_2PI);
}

HELPER double ndtr(double x)
{
    return erfc(-x * M_SQRT1_2) / 2;
}

/* -x Φ(x) / φ(x) = 1 - 1/x² + 3/x⁴ - 15/x⁶ ... */
HELPER double tail_series(double x)
{
    double sum = 1;
    for (int k = 8; k > 0; k--)
        sum = 1 - (2 * k - 1) / (x * x) * sum;
    return sum;
}

HELPER double log_ndtr(double x)
{
    if (x < FAR_TAIL)
        return -x * x / 2 - LOG_SQRT_2PI + log(tail_series(x) / -x);
    const double tail = ndtr(-fabs(x));
    return x < 0 ? log(tail) : log1p(-tail);
}

HELPER double log_ndtr_slope(double x)
{
    if (x < FAR_TAIL)
        return -x / tail_series(x);
    const double tail = ndtr(-fabs(x));
    return normal_density(x) / (x < 0 ? tail : 1 - tail);
}

PURE double log_gamma(double x)
{
    int sign;
    return lgamma_r(x, &sign);
}

/* By reflection and recurrence up to 10, and then the asymptotic series. */
PURE double digamma(double x)
{
    double sum = 0;
    if (x < 0) {
        sum = -M_PI / tan(M_PI * x);
        x = 1 - x;
    }
    while (x < 10)
        sum -= 1 / x++;
    const double r = 1 / (x * x);
    const double rest = 1.0 / 252 - r * (1.0 / 240 - r * (1.0 / 132 - r * 691 / 32760));
    return sum + log(x) - 0.5 / x - r * (1.0 / 12 - r * (1.0 / 120 - r * rest));
}

HELPER double log_rising(double a, double n)
{
    if (a < STIRLING_FROM)
        return log_gamma(a + n) - log_gamma(a);
    return (a - 0.5) * log1p(n / a) + n * (log(a + n) - 1) - n / (12 * a * (a + n));
}

HELPER double log_rising_slope(double a, double n)
{
    if (a < STIRLING_FROM)
        return digamma(a + n) - digamma(a);
    return log1p(n / a) + n / (a * (a + n)) * (0.5 + (1 / a + 1 / (a + n)) / 12);
}

/* log(Γ(order + 1) I_order(x) / (x / 2)^order), for the modified Bessel function I. */
PURE double log_sphere_mean(double order, double x)
{
    x = fabs(x);
    double sum = 1, term = 1;
    if (!(x <= 30 + order * order / 2)) { /* Hankel's expansion */
        for (int k = 1; k < 40 && fabs(term) > 1e-17; k++) {
            term *= ((2 * k - 1) * (2 * k - 1) - 4 * order * order) / (8 * k * x);
            sum += term;
        }
        return x + log(sum / sqrt(2 * M_PI * x)) + log_gamma(order + 1) - order * log(x / 2);
    }
    double log_scale = 0; /* the power series, whose terms are all positive */
    for (long k = 1; term > 1e-17 * sum; k++) {
        term *= x * x / (4 * (double)k * ((double)k + order));
        sum += term;
        if (sum > 1e200) {
            log_scale += log(sum);
            term /= sum;
            sum = 1;
        }
    }
    return log_scale + log(sum);
}

HELPER double draw_uniform(struct mmhmc_random *random)
{
    return random->uniform(random);
}

HELPER double draw_normal(struct mmhmc_random *random)
{
    return random->normal(random);
}

HELPER double draw_laplace(struct mmhmc_random *random)
{
    const double first = draw_uniform(random);
    return log(first / draw_uniform(random));
}

/* Gamma(shape) is Gamma(shape + 1) u^(1 / shape), whose logarithm cannot underflow. */
HELPER double draw_log_gamma(struct mmhmc_random *random, double shape)
{
    const double boosted = log(random->gamma(random, shape + 1));
    return boosted + log(draw_uniform(random)) / shape;
}

/* The logit of a draw from Beta(a, b). */
HELPER double draw_log_odds(struct mmhmc_random *random, double a, double b)
{
    const double first = draw_log_gamma(random, a);
    return first - draw_log_gamma(random, b);
}

HELPER double draw_student(struct mmhmc_random *random, double df)
{
    const double normal = draw_normal(random);
    return normal * sqrt(df / 2) * exp(-draw_log_gamma(random, df / 2) / 2);
}

/* The cosine between a von Mises-Fisher draw and its mean direction, by Wood's rejection. */
HELPER double draw_cosine(struct mmhmc_random *random, double size, double kappa)
{
    const double m = size - 1, b = m / (2 * kappa + hypot(2 * kappa, m)), top = (1 - b) / (1 + b);
    for (;;) {
        const double z = expit(draw_log_odds(random, m / 2, m / 2));
        const double w = (1 - (1 + b) * z) / (1 - (1 - b) * z);
        const double log_ratio = kappa * (w - top) + m * log((1 - top * w) / (1 - top * top));
        if (!(log_ratio < log(draw_uniform(random))))
            return w;
    }
}

#endif
