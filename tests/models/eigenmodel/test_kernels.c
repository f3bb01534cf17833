/* Every kernel that this processor can run. */
#include "models/eigenmodel/series_checks.h"

static const struct kernel *kernel_under_test(int index)
{
    return kernel_for((enum simd_path)index);
}

void add_tests(TCase *tests)
{
    for (int path = 0; path < SIMD_PATH_COUNT; path++) {
        if (!simd_is_supported((enum simd_path)path))
            continue;
        add_kernel_checks(tests, path);
        add_series_checks(tests, path);
    }
}
