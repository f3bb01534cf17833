/* The AVX-512 kernel's source on any processor, with SIMDe standing in for the instructions. */
#define EMULATED_AVX512
#define kernel_avx512 emulated_avx512
#define SIMDE_ENABLE_NATIVE_ALIASES

#include <simde/x86/avx512.h>

#include "models/eigenmodel/kernels/avx512.c" // NOLINT(bugprone-suspicious-include)
#include "models/eigenmodel/series_checks.h"

static const struct kernel *kernel_under_test(int index)
{
    (void)index;
    return &emulated_avx512;
}

void add_tests(TCase *tests)
{
    add_kernel_checks(tests, SIMD_AVX512);
    add_series_checks(tests, SIMD_AVX512);
}
