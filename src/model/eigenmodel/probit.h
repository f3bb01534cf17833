/* The probit link in scalar double precision, for any argument. Phi and phi are the standard
 * normal's distribution function and density. */
#ifndef MODEL_EIGENMODEL_PROBIT_H
#define MODEL_EIGENMODEL_PROBIT_H

/* log Phi(x). */
double probit_log_cdf(double x);
/* Its derivative, phi(x) / Phi(x). */
double probit_slope(double x);
/* The x at which Phi(x) = p, for 0 < p < 1. */
double probit_quantile(double p);

#endif
