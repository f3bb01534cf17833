#include "models/eigenmodel/kernels/probit.h"

#include <math.h>

#define LOG_ROOT_TWO_PI 0.91893853320467274178
/* Below this, Phi nears underflow and Laplace's continued fraction has converged. */
#define FAR_TAIL (-20.0)
#define NARROW 0.03

double probit_log_density(double x)
{
    return -0.5 * x * x - LOG_ROOT_TWO_PI;
}

double probit_cdf(double x)
{
    return 0.5 * erfc(-x * M_SQRT1_2);
}

double probit_slope(double x)
{
    if (x > FAR_TAIL)
        return exp(probit_log_density(x)) / probit_cdf(x);
    /* t + 1 / (t + 2 / (t + 3 / ...)), where t = -x. */
    double fraction = -x;
    for (int k = 10; k > 0; k--)
        fraction = -x + k / fraction;
    return fraction;
}

double probit_log_cdf(double x)
{
    if (x > 0)
        return log1p(-probit_cdf(-x));
    if (x > FAR_TAIL)
        return log(probit_cdf(x));
    return probit_log_density(x) - log(probit_slope(x));
}

double probit_log_interval(double lower, double width)
{
    if (isinf(width))
        return probit_log_cdf(-lower);
    /* In a narrow one the two tails would cancel, so the density's series is integrated. */
    const double middle = fabs(lower + width / 2), w = width * width, m = middle * middle;
    if (width * (1 + middle) < NARROW)
        return probit_log_density(middle) + log(width) +
               log1p(w * (m - 1) / 24 + w * w * (m * m - 6 * m + 3) / 1920);
    const double near = fmax(lower, -lower - width), tail = probit_log_cdf(-near);
    return tail + log(-expm1(probit_log_cdf(-near - width) - tail));
}

/* Interpolation at Gauss-Legendre points leaves an error of mean zero, which cancels in a sum. */
static struct probit_piece interpolate(double centre)
{
    static const double points[4] = {-0.8611363115940526, -0.3399810435848563, 0.3399810435848563,
                                     0.8611363115940526};
    struct probit_piece piece;
    double x[4], *terms = piece.terms;
    for (int k = 0; k < 4; k++) {
        x[k] = centre + points[k] / (2 * PROBIT_DENSITY);
        terms[k] = probit_log_cdf(-x[k]);
    }
    /* Bjorck and Pereyra's solver: divided differences, then from Newton's form to powers. */
    for (int order = 1; order < 4; order++)
        for (int k = 3; k >= order; k--)
            terms[k] = (terms[k] - terms[k - 1]) / (x[k] - x[k - order]);
    for (int order = 2; order >= 0; order--)
        for (int k = order; k < 3; k++)
            terms[k] -= x[order] * terms[k + 1];
    return piece;
}

void probit_tabulate(struct probit_piece pieces[PROBIT_PIECES])
{
    pieces[0] = (struct probit_piece){{0}};
    for (int k = 1; k < PROBIT_PIECES - 1; k++)
        pieces[k] = interpolate((double)k / PROBIT_DENSITY - PROBIT_REACH);
    pieces[PROBIT_PIECES - 1] = (struct probit_piece){{NAN}};
}
