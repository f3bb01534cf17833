/* Every table of kernels that this processor can run, against plain loops. */
#include "base/random.h"
#include "base/simd/linear.h"
#include "base/simd/simd.h"
#include "support/support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROOM = 10000,
    USUAL_ROOM = 2000,
};

static double a[ROOM], b[ROOM], weights[ROOM], found[ROOM], expected[ROOM];
static size_t room = USUAL_ROOM;

/* Fills the arrays, and makes `expected` a copy of `found`. */
static const struct linear *begin(int path, size_t shape)
{
    struct random random = random_stream(1, RANDOM_CHECK, 0, 0, shape);
    random_normals(&random, room, a);
    random_normals(&random, room, b);
    random_normals(&random, room, found);
    random_normals(&random, room, weights);
    memcpy(expected, found, room * sizeof *found);
    setenv("MMHMC_SIMD", simd_name(path), 1);
    return linear_choose();
}

/* All of the array, so that a write past the end shows. */
static void compare(void)
{
    double gap = 0;
    for (size_t k = 0; k < room; k++)
        gap += fabs(found[k] - expected[k]);
    ck_assert_double_lt(gap, 1e-11 * room / USUAL_ROOM);
}

static double weight_of(struct tall_shape shape, size_t row)
{
    return shape.weights ? shape.weights[row] : 1;
}

static void check_cross(int path, struct tall_shape shape, bool is_gram)
{
    const size_t n = shape.rows, r = shape.columns;
    const struct linear *linear = begin(path, n);
    const double *right = is_gram ? a : b;
    if (is_gram)
        linear->gram(&shape, a, 0.3, b, found);
    else
        linear->cross(&shape, a, b, found);
    for (size_t k = 0; is_gram && k < n * r; k++)
        a[k] += 0.3 * b[k];
    double *s = expected;
    for (size_t j = 0; j < r; j++) {
        for (size_t i = 0; i <= j; i++) {
            double sum = 0;
            for (size_t k = 0; k < n; k++)
                sum += weight_of(shape, k) *
                       (a[i * n + k] * right[j * n + k] + a[j * n + k] * right[i * n + k]);
            *s++ = sum / (i < j ? M_SQRT2 : 2);
        }
    }
    compare();
}

static void check_product(int path, struct tall_shape shape)
{
    const size_t n = shape.rows, r = shape.columns;
    begin(path, n)->add_product(&shape, a, b, found);
    const double *s = b;
    for (size_t j = 0; j < r; j++) {
        for (size_t i = 0; i <= j; i++, s++) {
            for (size_t k = 0; k < n; k++) {
                const double factor = weight_of(shape, k) * *s / (i < j ? M_SQRT2 : 2);
                expected[j * n + k] += a[i * n + k] * factor;
                expected[i * n + k] += a[j * n + k] * factor;
            }
        }
    }
    compare();
}

static void check_tall(int path, size_t n, size_t r)
{
    for (int is_weighted = 0; is_weighted < 2; is_weighted++) {
        const struct tall_shape shape = {n, r, is_weighted ? weights : NULL};
        check_cross(path, shape, true);
        check_cross(path, shape, false);
        check_product(path, shape);
    }
}

START_TEST(tall_matrices)
{
    for (size_t n = LINEAR_RUN; n <= 25; n++)
        for (size_t r = 1; r <= LINEAR_MOST_COLUMNS; r++)
            check_tall(_i, n, r);
}
END_TEST

START_TEST(matrices_tall_enough_to_be_cut_into_pieces)
{
    room = ROOM;
    for (size_t n = 2048; n < ROOM / 3; n += 1029)
        check_tall(_i, n, 3);
    room = USUAL_ROOM;
}
END_TEST

START_TEST(runs_enough_to_be_cut_into_pieces)
{
    enum {
        PAIRS = 389
    };
    uint32_t starts[2 * PAIRS];
    for (size_t k = 0; k < 2 * (size_t)PAIRS; k++)
        starts[k] = k * LINEAR_RUN;
    room = ROOM;
    const struct linear *linear = begin(_i, 0);
    linear->turn_runs(PAIRS, starts, a, 1, b, found);
    linear->push_runs(PAIRS, starts, a, 0.5, b, found);
    for (size_t k = 0; k < PAIRS * (size_t)LINEAR_RUN; k++) {
        const size_t i = starts[k / LINEAR_RUN * 2] + k % LINEAR_RUN, j = i + LINEAR_RUN;
        expected[i] = a[i] * b[i] - (a[j] + 0.5 * a[i]) * b[j];
        expected[j] = a[i] * b[j] + (a[j] + 0.5 * a[i]) * b[i];
    }
    compare();
    room = USUAL_ROOM;
}
END_TEST

START_TEST(runs)
{
    const uint32_t starts[] = {40, 0, 8, 24};
    for (int sign = -1; sign <= 1; sign += 2) {
        begin(_i, 0)->turn_runs(2, starts, a, sign, b, found);
        for (size_t k = 0; k < 2 * (size_t)LINEAR_RUN; k++) {
            const size_t i = starts[k % 2 * 2] + k / 2, j = starts[k % 2 * 2 + 1] + k / 2;
            expected[i] = a[i] * b[i] - sign * a[j] * b[j];
            expected[j] = a[i] * b[j] + sign * a[j] * b[i];
        }
        compare();
    }
}
END_TEST

static void check_multiply(int path, size_t m, size_t count, bool transposes)
{
    begin(path, m)->multiply(m, a, transposes, count, b, found);
    for (size_t k = 0; k < count * m; k++) {
        const size_t i = k % m;
        expected[k] = 0;
        for (size_t j = 0; j < m; j++)
            expected[k] += a[transposes ? j * m + i : i * m + j] * b[k - i + j];
    }
    compare();
}

START_TEST(square_matrices)
{
    for (size_t m = LINEAR_RUN; m <= 33; m++) {
        for (size_t count = 1; count <= 9; count++)
            check_multiply(_i, m, count, (m / 12 + count / 5) % 2);
        begin(_i, m)->add_skew_product(m, a, -0.7, b, found);
        for (size_t i = 0; i < m; i++)
            for (size_t j = 0; j < m; j++)
                expected[i] -= 0.7 * (j < i ? a[i * m + j] : j > i ? -a[j * m + i] : 0) * b[j];
        compare();
    }
}
END_TEST

void add_tests(TCase *tests)
{
    for (int path = 0; path < SIMD_PATH_COUNT; path++) {
        if (!simd_is_supported(path))
            continue;
        tcase_add_loop_test(tests, tall_matrices, path, path + 1);
        tcase_add_loop_test(tests, matrices_tall_enough_to_be_cut_into_pieces, path, path + 1);
        tcase_add_loop_test(tests, runs_enough_to_be_cut_into_pieces, path, path + 1);
        tcase_add_loop_test(tests, runs, path, path + 1);
        tcase_add_loop_test(tests, square_matrices, path, path + 1);
    }
}
