/* Vector types for kernels, in the extension that GCC and Clang share. The including file defines
 * LANES, the number of floats in a vector, which selects the instruction set: 16 is AVX-512, 8 is
 * AVX2, and 4 leaves the choice of SSE2, NEON or plain arithmetic to the compiler.
 *
 * A test defines EMULATED_AVX512 and supplies the intrinsics, to run those on any processor. */
#ifndef BASE_SIMD_LANES_H
#define BASE_SIMD_LANES_H

#include <stdint.h>

#if LANES == 4 || defined(EMULATED_AVX512)
#define TARGET
#elif LANES == 8
#define TARGET __attribute__((target("avx2,fma")))
#include <immintrin.h>
#else
#define TARGET __attribute__((target("avx512f,avx512dq")))
#include <immintrin.h>
#endif

#define VECTOR __attribute__((vector_size(4 * LANES), may_alias))
/* Where speed is no object, specialising every kernel would only make the compiler take minutes. */
#if defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__) && !defined(EMULATED_AVX512)
#define INLINE static inline TARGET __attribute__((always_inline))
/* Before a loop, so that the arrays that it fills can stay in registers. */
#define UNROLLED _Pragma("GCC unroll 8")
#else
#define INLINE static inline TARGET
#define UNROLLED
#endif

/* Calls function(count, arguments...) with a constant count of 1 to 4 after `base`, so that the
 * function's loops unroll and its sums stay in registers. */
#define WITH_CONSTANT(base, count, function, ...)                                                  \
    ((count) == (base) + 1   ? function((base) + 1, __VA_ARGS__)                                   \
     : (count) == (base) + 2 ? function((base) + 2, __VA_ARGS__)                                   \
     : (count) == (base) + 3 ? function((base) + 3, __VA_ARGS__)                                   \
                             : function((base) + 4, __VA_ARGS__))

typedef float floats VECTOR;
typedef int32_t ints VECTOR;
typedef double doubles VECTOR;
typedef int64_t longs VECTOR;
typedef doubles unaligned_doubles __attribute__((aligned(8)));

enum {
    DOUBLE_LANES = LANES / 2
};

/* Subtracting zero changes no number, so the compiler is left with the broadcast alone. */
INLINE floats floats_of(float x)
{
    return x - (floats){0};
}

INLINE doubles doubles_of(double x)
{
    return x - (doubles){0};
}

/* GCC would rather repeat a load than spend a register, which makes loads the bottleneck. */
INLINE floats floats_load_once(const floats *address)
{
    return *(const volatile floats *)address;
}

/* The same, from any address. */
INLINE doubles doubles_load(const double *address)
{
    return *(const volatile unaligned_doubles *)address;
}

INLINE void doubles_store(double *address, doubles x)
{
    *(unaligned_doubles *)address = x;
}

/* a b + c. */
INLINE floats floats_fma(floats a, floats b, floats c)
{
#if LANES == 16
    return _mm512_fmadd_ps(a, b, c);
#elif LANES == 8
    return _mm256_fmadd_ps(a, b, c);
#else
    return a * b + c;
#endif
}

INLINE doubles doubles_fma(doubles a, doubles b, doubles c)
{
#if LANES == 16
    return _mm512_fmadd_pd(a, b, c);
#elif LANES == 8
    return _mm256_fmadd_pd(a, b, c);
#else
    return a * b + c;
#endif
}

INLINE double doubles_sum(doubles x)
{
#if LANES == 16
    const __m256d four = _mm512_castpd512_pd256(x) + _mm512_extractf64x4_pd(x, 1);
#elif LANES == 8
    const __m256d four = x;
#endif
#if LANES > 4
    const __m128d two = _mm256_castpd256_pd128(four) + _mm256_extractf128_pd(four, 1);
#else
    const doubles two = x;
#endif
    return two[0] + two[1];
}

#endif
