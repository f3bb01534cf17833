#include "models/eigenmodel/kernels/likelihood.h"

#if defined(__x86_64__) || defined(EMULATED_AVX512)

#define LANES 16

#include "models/eigenmodel/kernels/evaluation.h"

/* Two quarters of a, then two of b, each chosen by two bits. */
#define PICK_QUARTERS(a, b, choice) _mm512_shuffle_i32x4((__m512i)(a), (__m512i)(b), choice)

INLINE floats floats_max(floats a, floats b)
{
    return _mm512_max_ps(a, b);
}

INLINE bool floats_exceed(floats x, float limit)
{
    return _mm512_cmp_ps_mask(x, floats_of(limit), _CMP_GT_OQ) != 0;
}

INLINE floats floats_look_up(const float table[2 * LANES], ints places)
{
    const floats *halves = (const floats *)table;
    return _mm512_permutex2var_ps(halves[0], (__m512i)places, halves[1]);
}

/* In each quarter, the sums of that quarter of four rows. */
INLINE floats quarter_sums(const floats *rows)
{
    const floats a = _mm512_unpacklo_ps(rows[0], rows[1]) + _mm512_unpackhi_ps(rows[0], rows[1]);
    const floats b = _mm512_unpacklo_ps(rows[2], rows[3]) + _mm512_unpackhi_ps(rows[2], rows[3]);
    return (floats)_mm512_unpacklo_pd((doubles)a, (doubles)b) +
           (floats)_mm512_unpackhi_pd((doubles)a, (doubles)b);
}

INLINE void floats_add_sums(const floats rows[TILE_ROWS], float *sums)
{
    const floats a = quarter_sums(rows), b = quarter_sums(rows + 4);
    const floats halves = (floats)PICK_QUARTERS(a, b, 0x44) + (floats)PICK_QUARTERS(a, b, 0xEE);
    const floats whole =
        (floats)PICK_QUARTERS(halves, halves, 0x08) + (floats)PICK_QUARTERS(halves, halves, 0x0D);
    _mm256_store_ps(sums, _mm256_add_ps(_mm256_load_ps(sums), _mm512_castps512_ps256(whole)));
}

INLINE doubles doubles_clamp(doubles x, double limit)
{
    return _mm512_max_pd(_mm512_min_pd(x, doubles_of(limit)), doubles_of(-limit));
}

/* The pieces of two lanes that are two apart, side by side. */
INLINE doubles load_pieces(const char *table, const int64_t *offsets)
{
    const __m256d low = _mm256_load_pd((const double *)(table + offsets[0]));
    const __m256d high = _mm256_load_pd((const double *)(table + offsets[2]));
    return _mm512_insertf64x4(_mm512_castpd256_pd512(low), high, 1);
}

/* Plain loads and a transpose, because gather instructions are slower on most processors. */
INLINE void doubles_look_up(const char *table, const int64_t *offsets, doubles terms[4])
{
    const doubles a = load_pieces(table, offsets), b = load_pieces(table, offsets + 1);
    const doubles c = load_pieces(table, offsets + 4), d = load_pieces(table, offsets + 5);
    const doubles even[2] = {_mm512_unpacklo_pd(a, b), _mm512_unpacklo_pd(c, d)};
    const doubles odd[2] = {_mm512_unpackhi_pd(a, b), _mm512_unpackhi_pd(c, d)};
    terms[0] = (doubles)PICK_QUARTERS(even[0], even[1], 0x88);
    terms[1] = (doubles)PICK_QUARTERS(odd[0], odd[1], 0x88);
    terms[2] = (doubles)PICK_QUARTERS(even[0], even[1], 0xDD);
    terms[3] = (doubles)PICK_QUARTERS(odd[0], odd[1], 0xDD);
}

const struct kernel kernel_avx512 = {LANES, kernel_log_likelihood, kernel_gradient};

#endif
