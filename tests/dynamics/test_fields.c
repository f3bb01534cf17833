/* Fields too large for the battery, where the vector kernels take over. */
#include "base/memory.h"
#include "base/vector.h"
#include "dynamics/field.h"
#include "support/support.h"

enum {
    LARGEST = 101
};

static const size_t SIZES[] = {1, 2, 7, 47, 48, 57, 70, LARGEST};

static void assert_same_motion(const struct field *a, const struct field *b, struct random *random,
                               int direction)
{
    const size_t m = a->size;
    const struct field *fields[] = {a, b};
    double p[2][2 * LARGEST], v[2][2 * LARGEST];
    random_normals(random, 2 * m, p[0]);
    vector_copy(2 * m, p[0], p[1]);
    const double energy = vector_dot(m, p[0], p[0]);
    for (int k = 0; k < 2; k++) {
        fields[k]->type->velocity(fields[k], direction, 2, p[k], v[k]);
        fields[k]->type->deflect(fields[k], direction, v[k], p[k]);
    }
    ck_assert_double_lt(vector_squared_distance(2 * m, v[0], v[1]), 1e-24);
    ck_assert_double_lt(vector_squared_distance(m, p[0], p[1]), 1e-24);
    ck_assert_double_eq_tol(vector_dot(m, p[0], p[0]), energy, 1e-11);
}

START_TEST(a_paired_field_is_a_matching_and_moves_as_its_matrix)
{
    const size_t m = SIZES[_i];
    struct random random = random_stream(1, RANDOM_FIELD, 0, 0, m);
    struct field paired, dense;
    ASSERT_OK(field_paired(&paired, m, &random, &test_error));
    double l[LARGEST * LARGEST] = {0};
    size_t alone = 0;
    for (size_t i = 0; i < m; i++) {
        const size_t j = paired.partner[i];
        ck_assert(paired.partner[j] == i && paired.entries[j] == -paired.entries[i]);
        alone += paired.entries[i] == 0;
        l[i * m + j] = paired.entries[i];
    }
    ck_assert_uint_eq(alone, m % 2);
    ASSERT_OK(field_from_matrix(&dense, m, l, &test_error));
    ASSERT_OK(field_set_turn(&paired, 0.9, &test_error));
    ASSERT_OK(field_set_turn(&dense, 0.9, &test_error));
    ck_assert_double_eq_tol(paired.fastest, dense.fastest, 1e-12);
    assert_same_motion(&paired, &dense, &random, 1);
    assert_same_motion(&paired, &dense, &random, -1);
    field_free(&paired);
    field_free(&dense);
}
END_TEST

START_TEST(the_last_coordinate_can_meet_any_other)
{
    bool met[LARGEST] = {false};
    for (size_t draw = 0; draw < 3000; draw++) {
        struct random random = random_stream(1, RANDOM_FIELD, 0, 1, draw);
        struct field field;
        ASSERT_OK(field_paired(&field, LARGEST, &random, &test_error));
        met[field.partner[LARGEST - 1]] = true;
        field_free(&field);
    }
    for (size_t i = 0; i < LARGEST; i++)
        ck_assert(met[i]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_paired_field_is_a_matching_and_moves_as_its_matrix, 0,
                        COUNT_OF(SIZES));
    tcase_add_test(tests, the_last_coordinate_can_meet_any_other);
}
