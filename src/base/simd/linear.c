#define LANES 4

#include "base/simd/linear_kernels.h"
#include "base/simd/simd.h"

const struct linear linear_portable = LINEAR_KERNELS;

const struct linear *linear_choose(void)
{
#ifdef __x86_64__
    enum simd_path path;
    struct error ignored;
    if (simd_choose(&path, &ignored) == STATUS_OK && path != SIMD_PORTABLE)
        return path == SIMD_AVX512 ? &linear_avx512 : &linear_avx2;
#endif
    return &linear_portable;
}
