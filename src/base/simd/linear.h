/* The linear algebra of a step, for the shapes at which BLAS spends more on packing than on work.
 * Each instruction set's file builds the table by including linear_kernels.h. */
#ifndef BASE_SIMD_LINEAR_H
#define BASE_SIMD_LINEAR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    /* No matrix has fewer rows, and a run has just this many numbers. */
    LINEAR_RUN = 8,
    LINEAR_MOST_COLUMNS = 12,
};

/* Matrices of this shape are stored column after column. */
struct tall_shape {
    size_t rows, columns;
    const double *weights; /* the diagonal of W, or NULL for the identity */
};

struct linear {
    /* A and B have the shape. A symmetric S is packed by the columns of its upper triangle, with
     * the entries off the diagonal times sqrt 2, which keeps its norm. */

    /* S = (A^T W B + B^T W A) / 2. */
    void (*cross)(const struct tall_shape *shape, const double *a, const double *b, double *s);
    /* S = (A + t B)^T W (A + t B). */
    void (*gram)(const struct tall_shape *shape, const double *a, double t, const double *b,
                 double *s);
    /* B += W A S. */
    void (*add_product)(const struct tall_shape *shape, const double *a, const double *s,
                        double *b);

    /* `starts` lists pairs of runs. Taking each pair's numbers as real and imaginary parts,
     * y = x times the factors, or times their conjugates if `sign` is -1. */
    void (*turn_runs)(size_t pairs, const uint32_t *starts, const double *factors, double sign,
                      const double *x, double *y);
    /* The same for y += x times i t w, where the real parts' places hold w. */
    void (*push_runs)(size_t pairs, const uint32_t *starts, const double *w, double t,
                      const double *x, double *y);

    /* M is order x order, by rows, and is read from memory once. */

    /* y = M x or M^T x, for `count` vectors laid end to end. */
    void (*multiply)(size_t order, const double *m, bool transposes, size_t count, const double *x,
                     double *y);
    /* y += factor M x, from the lower triangle of a skew-symmetric M. */
    void (*add_skew_product)(size_t order, const double *m, double factor, const double *x,
                             double *y);
};

extern const struct linear linear_portable, linear_avx2, linear_avx512;

/* For the path of simd_choose, or the portable one if that fails. */
const struct linear *linear_choose(void);

#endif
