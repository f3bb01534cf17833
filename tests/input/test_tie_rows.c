/* Sparse rows against the matrix that they stand for. */
#include "support/support.h"

#include "base/random.h"
#include "input/network/tie_rows.h"

enum {
    MOST_NODES = 40
};

static void draw_matrix(size_t n, double share, int8_t unlisted, int8_t *matrix)
{
    struct random random = random_stream(1, RANDOM_CHECK, n, 0, 0);
    for (size_t i = 0; i < n; i++) {
        matrix[i * n + i] = PAIR_UNOBSERVED;
        for (size_t j = 0; j < i; j++)
            matrix[i * n + j] = matrix[j * n + i] =
                (int8_t)(random_uniform(&random) < share ? (int)random_below(&random, 4) - 1
                                                         : unlisted);
    }
}

static void compare_row(const struct tie_rows *rows, size_t i, const int8_t *expected)
{
    const size_t n = rows->nodes;
    size_t entry = rows->starts[i];
    for (size_t j = 0; j < n; j++) {
        int8_t levels[MOST_NODES] = {0};
        const size_t end = j + (n - j + 1) / 2;
        tie_rows_expand(rows, i, j, end, levels);
        ck_assert_mem_eq(levels, expected + j, end - j);
        ck_assert_int_eq(tie_rows_level(rows, i, j), expected[j]);
        ck_assert_uint_eq(tie_rows_seek(rows, i, j), entry);
        entry += j != i && expected[j] != rows->unlisted;
    }
    ck_assert_uint_eq(entry, rows->starts[i + 1]);
}

START_TEST(rows_stand_for_their_matrix)
{
    const double shares[] = {0, 0.05, 1};
    const int8_t unlisted = _i % 2 ? PAIR_UNOBSERVED : 0;
    for (size_t n = 1; n <= MOST_NODES; n += 13) {
        int8_t matrix[MOST_NODES * MOST_NODES] = {0};
        struct tie_rows rows;
        draw_matrix(n, shares[_i / 2], unlisted, matrix);
        ASSERT_OK(tie_rows_from_matrix(&rows, n, matrix, unlisted, &test_error));
        for (size_t i = 0; i < n; i++)
            compare_row(&rows, i, matrix + i * n);
        ck_assert_uint_eq(rows.count, rows.starts[n]);
        tie_rows_free(&rows);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, rows_stand_for_their_matrix, 0, 6);
}
