/* Which instruction set the vector kernels use. It is chosen at run time, because a cluster's
 * login and compute nodes often differ. */
#ifndef BASE_SIMD_SIMD_H
#define BASE_SIMD_SIMD_H

#include "base/error.h"

#include <stdbool.h>

enum simd_path {
    SIMD_PORTABLE,
    SIMD_AVX2,
    SIMD_AVX512,
    SIMD_PATH_COUNT,
};

const char *simd_name(enum simd_path path);
bool simd_is_supported(enum simd_path path);

/* The path that $MMHMC_SIMD names, or else the widest one this processor has. */
enum status simd_choose(enum simd_path *path, struct error *error);

#endif
