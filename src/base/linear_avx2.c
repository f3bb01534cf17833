#include "base/linear.h"

#ifdef __x86_64__

#define LANES 8
#include "base/linear_kernels.h"

const struct linear linear_avx2 = LINEAR_KERNELS;

#endif
