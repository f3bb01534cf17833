#include "base/simd/linear.h"

#ifdef __x86_64__

#define LANES 16
#include "base/simd/linear_kernels.h"

const struct linear linear_avx512 = LINEAR_KERNELS;

#endif
