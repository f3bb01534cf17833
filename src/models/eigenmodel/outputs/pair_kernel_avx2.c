#include "models/eigenmodel/outputs/pair_kernel.h"

#ifdef __x86_64__

#define LANES 8
#include "models/eigenmodel/outputs/pair_lanes.h"

const struct pair_kernel pair_kernel_avx2 = {predict, add_cdfs};

#endif
