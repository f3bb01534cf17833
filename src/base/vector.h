/* Sums and combinations of vectors, for the sizes at which a call to BLAS costs more than its work.
 * Sums run in a fixed order, so every instruction set and number of threads gives the same bits. */
#ifndef BASE_VECTOR_H
#define BASE_VECTOR_H

#include <stdbool.h>
#include <stddef.h>

/* Compiles a function once more for AVX2, to be chosen when the program is loaded. */
#if defined(__x86_64__) && defined(__gnu_linux__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define VECTORISED
#endif

/* Below this length the loops are inlined. */
#define VECTOR_SHORT 16
/* From this length on, threads share them. */
#define VECTOR_SHARED ((size_t)4096)

double vector_dot_long(size_t size, const double *x, const double *y);
void vector_combine_long(size_t size, const double *x, double factor, const double *y, double *out);

static inline double vector_dot(size_t size, const double *x, const double *y)
{
    if (size >= VECTOR_SHORT)
        return vector_dot_long(size, x, y);
    double sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += x[i] * y[i];
    return sum;
}

/* out = x + factor y, where out may be x or y. */
static inline void vector_combine(size_t size, const double *x, double factor, const double *y,
                                  double *out)
{
    if (size >= VECTOR_SHORT)
        vector_combine_long(size, x, factor, y, out);
    else
        for (size_t i = 0; i < size; i++)
            out[i] = x[i] + factor * y[i];
}

/* x += factor y. */
static inline void vector_add(size_t size, double *x, double factor, const double *y)
{
    vector_combine(size, x, factor, y, x);
}

/* out = x y, number by number, where out may be x or y. */
void vector_multiply(size_t size, const double *x, const double *y, double *out);
void vector_copy(size_t size, const double *from, double *to);
void vector_clear(size_t size, double *x);
void vector_scale(size_t size, double factor, double *x);
void vector_swap(size_t size, double *x, double *y);
double vector_squared_distance(size_t size, const double *x, const double *y);
bool vector_is_finite(size_t size, const double *x);

#endif
