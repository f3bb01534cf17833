#include "base/simd/linear.h"

#ifdef __x86_64__

#define LANES 8
#include "base/simd/linear_kernels.h"

const struct linear linear_avx2 = LINEAR_KERNELS;

#endif
