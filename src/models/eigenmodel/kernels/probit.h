/* The probit link in scalar double precision, for any argument. Phi and phi are the standard
 * normal's distribution function and density. */
#ifndef MODELS_EIGENMODEL_KERNELS_PROBIT_H
#define MODELS_EIGENMODEL_KERNELS_PROBIT_H

/* log phi(x). */
double probit_log_density(double x);
/* Phi(x). */
double probit_cdf(double x);
/* log Phi(x). */
double probit_log_cdf(double x);
/* Its derivative, phi(x) / Phi(x). */
double probit_slope(double x);
/* log(Phi(lower + width) - Phi(lower)). The width may be infinite. */
double probit_log_interval(double lower, double width);

/* log Phi(-x) as a piecewise cubic. Piece k is centred on k / PROBIT_DENSITY - PROBIT_REACH. The
 * first is zero, and so serves for all x below it. The last is NaN, so that a sum shows whether any
 * x was out of reach. */
enum {
    PROBIT_REACH = 8,
    PROBIT_DENSITY = 128,
    PROBIT_PIECES = 2 * PROBIT_REACH * PROBIT_DENSITY + 1,
};

struct probit_piece {
    double terms[4]; /* of 1, x, x^2 and x^3 */
};

void probit_tabulate(struct probit_piece pieces[PROBIT_PIECES]);

#endif
