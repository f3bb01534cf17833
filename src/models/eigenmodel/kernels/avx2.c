#include "models/eigenmodel/kernels/likelihood.h"

#ifdef __x86_64__

#define LANES 8

#include "models/eigenmodel/kernels/evaluation.h"

/* Comparing the bits as integers leaves the multipliers free. */
INLINE floats floats_max(floats a, floats b)
{
    return (floats)_mm256_max_epi32((__m256i)a, (__m256i)b);
}

INLINE bool floats_exceed(floats x, float limit)
{
    return _mm256_movemask_ps((floats)((ints)x > (ints)floats_of(limit)));
}

/* In each half, the sums of that half of four rows. */
INLINE floats half_sums(const floats *rows)
{
    const floats a = _mm256_unpacklo_ps(rows[0], rows[1]) + _mm256_unpackhi_ps(rows[0], rows[1]);
    const floats b = _mm256_unpacklo_ps(rows[2], rows[3]) + _mm256_unpackhi_ps(rows[2], rows[3]);
    return _mm256_shuffle_ps(a, b, 0x44) + _mm256_shuffle_ps(a, b, 0xEE);
}

INLINE void floats_add_sums(const floats rows[TILE_ROWS], float *sums)
{
    const floats a = half_sums(rows), b = half_sums(rows + 4);
    *(floats *)sums += _mm256_blend_ps(a, b, 0xF0) + _mm256_permute2f128_ps(a, b, 0x21);
}

INLINE doubles doubles_clamp(doubles x, double limit)
{
    return _mm256_max_pd(_mm256_min_pd(x, doubles_of(limit)), doubles_of(-limit));
}

/* Plain loads, because gather instructions are slower on most processors. */
INLINE void doubles_look_up(const char *table, const int64_t *offsets, doubles terms[4])
{
    for (int k = 0; k < 4; k += 2) {
        const char *base = table + k * sizeof(double);
        const doubles even = _mm256_loadu2_m128d((const double *)(base + offsets[2]),
                                                 (const double *)(base + offsets[0]));
        const doubles odd = _mm256_loadu2_m128d((const double *)(base + offsets[3]),
                                                (const double *)(base + offsets[1]));
        terms[k] = _mm256_unpacklo_pd(even, odd);
        terms[k + 1] = _mm256_unpackhi_pd(even, odd);
    }
}

const struct kernel kernel_avx2 = {LANES, kernel_log_likelihood, kernel_gradient};

#endif
