/* Whole numbers make every result exact. The lengths cover each way that a loop can end. */
#include "base/threads.h"
#include "base/vector.h"
#include "support/support.h"

#include <math.h>

enum {
    LONGEST = 3 * VECTOR_SHORT + 5
};

static double x[LONGEST + 1], y[LONGEST + 1];

static void fill(void)
{
    for (size_t k = 0; k <= LONGEST; k++) {
        x[k] = k + 1;
        y[k] = 2 * x[k];
    }
}

/* The first `length` numbers are multiples of 1, 2, 3..., and the rest other multiples. */
static void assert_multiples(const double *values, size_t length, double inside, double outside)
{
    for (size_t k = 0; k <= LONGEST; k++)
        ck_assert_double_eq(values[k], (k < length ? inside : outside) * (k + 1));
}

START_TEST(sums)
{
    fill();
    for (size_t n = 0; n <= LONGEST; n++) {
        const double squares = n * (n + 1.0) * (2.0 * n + 1) / 6;
        ck_assert_double_eq(vector_dot(n, x, y), 2 * squares);
        ck_assert_double_eq(vector_squared_distance(n, x, y), squares);
    }
}
END_TEST

START_TEST(changes_stop_at_the_length)
{
    for (size_t n = 0; n <= LONGEST; n++) {
        fill();
        vector_add(n, x, 3, y);
        assert_multiples(x, n, 7, 1);
        vector_combine(n, x, -2, y, y);
        assert_multiples(y, n, 3, 2);
        vector_scale(n, -2, y);
        vector_swap(n, x, y);
        assert_multiples(x, n, -6, 1);
        assert_multiples(y, n, 7, 2);
        vector_copy(n, x, y);
        vector_clear(n, x);
        assert_multiples(x, n, 0, 1);
        assert_multiples(y, n, -6, 2);
    }
}
END_TEST

/* Without OpenMP every turn takes one thread. */
START_TEST(long_vectors_are_covered_once_by_any_number_of_threads)
{
    static double whole[150001], halves[150001];
    const size_t lengths[] = {4095, 4096, 6151, 150000};
    for (size_t turn = 0; turn < 12; turn++) {
        const size_t n = lengths[turn % 4];
        threads_set_count(1 + turn / 4, &test_error);
        for (size_t k = 0; k <= n; k++)
            halves[k] = (whole[k] = k + 1) / 2;
        vector_add(n, halves, 0.5, whole);
        ck_assert_double_eq(halves[n], whole[n] / 2);
        ck_assert_double_eq(vector_dot(n, halves, whole), n * (n + 1.0) / 2 * (2.0 * n + 1) / 3);
        ck_assert_mem_eq(halves, whole, n * sizeof *whole);
        ck_assert(halves[n] != whole[n]);
        vector_multiply(n, whole, halves, halves);
        size_t squares = 0;
        while (squares <= n && halves[squares] == whole[squares] * whole[squares])
            squares++;
        ck_assert_uint_eq(squares, n);
    }
    threads_set_count(1, &test_error);
}
END_TEST

START_TEST(any_number_that_is_not_finite_is_seen)
{
    for (size_t k = 0; k < LONGEST; k++) {
        fill();
        x[k] = k % 2 ? NAN : -INFINITY;
        ck_assert(vector_is_finite(k, x) && !vector_is_finite(LONGEST, x));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, sums);
    tcase_add_test(tests, changes_stop_at_the_length);
    tcase_add_test(tests, long_vectors_are_covered_once_by_any_number_of_threads);
    tcase_add_test(tests, any_number_that_is_not_finite_is_seen);
}
