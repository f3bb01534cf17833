#include "base/simd/simd.h"

#include <stdlib.h>
#include <strings.h>

const char *simd_name(enum simd_path path)
{
    static const char *const names[SIMD_PATH_COUNT] = {"portable", "avx2", "avx512"};
    return names[path];
}

bool simd_is_supported(enum simd_path path)
{
#ifdef __x86_64__
    if (path == SIMD_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (path == SIMD_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
#endif
    return path == SIMD_PORTABLE;
}

enum status simd_choose(enum simd_path *path, struct error *error)
{
    const char *wanted = getenv("MMHMC_SIMD");
    const bool is_free = !wanted || !*wanted || strcasecmp(wanted, "auto") == 0;
    for (int candidate = SIMD_PATH_COUNT - 1; candidate >= 0; candidate--) {
        *path = (enum simd_path)candidate;
        if (is_free ? !simd_is_supported(*path) : strcasecmp(wanted, simd_name(*path)) != 0)
            continue;
        if (!simd_is_supported(*path))
            return BAD_INPUT(error, "MMHMC_SIMD asks for %s, which this processor lacks", wanted);
        return STATUS_OK;
    }
    return BAD_INPUT(error, "MMHMC_SIMD is '%s'; it takes auto, avx512, avx2 or portable", wanted);
}
