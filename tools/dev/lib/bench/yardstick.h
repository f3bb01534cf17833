/* The unit of the speed targets: the time of one gradient of the eigenmodel's likelihood, at 230
 * nodes and rank 3, in scalar double precision with the C library's exp and erfc. */
#ifndef BENCHMARK_YARDSTICK_H
#define BENCHMARK_YARDSTICK_H

/* Times one gradient. */
double yardstick_seconds(void);

#endif
