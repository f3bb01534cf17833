#ifndef BASE_NORMAL_H
#define BASE_NORMAL_H

/* The x below which a standard normal falls with probability p, for 0 < p < 1. */
double normal_quantile(double p);

#endif
