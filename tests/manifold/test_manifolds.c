/* What the integrator's battery does not reach: each function of a manifold against the others,
 * uniform draws, nearest points and refusals. */
#include "base/vector.h"
#include "support/rig.h"
#include "support/support.h"

#include <math.h>

enum {
    ROOM = 200,
    /* After the rig's spaces come two frames: the widest with a kernel, and the first without. */
    CASES = RIG_SPACES + 2,
};

static struct space space;
static struct random stream;
static double q[ROOM];

static void open_space(int kind)
{
    struct manifold frame;
    space = (struct space){0};
    stream = random_stream(1, RANDOM_CHECK, 0, 0, kind);
    if (kind < RIG_SPACES) {
        rig_add_space(&space, kind);
    } else {
        ASSERT_OK(
            manifold_stiefel(&frame, 15, LINEAR_MOST_COLUMNS + kind - RIG_SPACES, &test_error));
        ASSERT_OK(space_add(&space, "frame", frame, &test_error));
    }
    ck_assert(space_draw(&space, &stream, q));
}

static void assert_on_manifold(const double *point)
{
    double g[ROOM];
    space_constraint(&space, point, g);
    ck_assert_double_lt(vector_dot(space.constraints, g, g), 1e-22);
    ck_assert(space_contains(&space, point));
}

START_TEST(the_jacobian_is_the_derivative_of_the_constraints)
{
    open_space(_i);
    const size_t k = space.constraints;
    double v[ROOM], moved[ROOM], ahead[ROOM], behind[ROOM], slope[ROOM];
    random_normals(&stream, space.size, v);
    vector_combine(space.size, q, 1e-5, v, moved);
    space_constraint(&space, moved, ahead);
    vector_combine(space.size, q, -1e-5, v, moved);
    space_constraint(&space, moved, behind);
    space_jacobian_times(&space, q, v, slope);
    for (size_t c = 0; c < k; c++)
        ck_assert_double_eq_tol((ahead[c] - behind[c]) / 2e-5, slope[c], 1e-8);
    space_free(&space);
}
END_TEST

START_TEST(normals_are_its_transpose_and_can_be_solved_for)
{
    open_space(_i);
    const size_t m = space.size, k = space.constraints;
    double v[ROOM], mu[ROOM], image[ROOM], normal[ROOM] = {0};
    random_normals(&stream, m, v);
    random_normals(&stream, k, mu);
    space_jacobian_times(&space, q, v, image);
    space_add_normal(&space, q, mu, normal);
    ck_assert_double_eq_tol(vector_dot(k, mu, image), vector_dot(m, normal, v), 1e-11);
    space_jacobian_times(&space, q, normal, image);
    ck_assert(space_solve_normal(&space, q, image));
    ck_assert_double_lt(vector_squared_distance(k, image, mu), 1e-20);
    space_free(&space);
}
END_TEST

START_TEST(projection_undoes_a_small_normal_move)
{
    open_space(_i);
    assert_on_manifold(q);
    double mu[ROOM], moved[ROOM];
    random_normals(&stream, space.constraints, mu);
    vector_scale(space.constraints, 1e-5, mu);
    vector_copy(space.size, q, moved);
    space_add_normal(&space, q, mu, moved);
    ck_assert(space_project(&space, moved));
    assert_on_manifold(moved);
    ck_assert_double_lt(vector_squared_distance(space.size, q, moved), 1e-14);
    moved[0] = NAN;
    ck_assert(!space_project(&space, moved));
    space_free(&space);
}
END_TEST

/* An entry of a uniform frame with n rows has mean 0 and variance 1 / n, and its square has a
 * variance below 2 / n^2. */
START_TEST(uniform_draws_have_the_right_moments)
{
    static const enum rig_space kinds[] = {RIG_SPHERE, RIG_STIEFEL, RIG_ROTATIONS};
    open_space(kinds[_i]);
    const double draws = 10000, n = space.blocks[0].manifold.rows;
    double sums[ROOM] = {0}, squares[ROOM] = {0};
    for (int draw = 0; draw < draws; draw++) {
        space_draw(&space, &stream, q);
        if (draw < 20)
            assert_on_manifold(q);
        for (size_t j = 0; j < space.size; j++) {
            sums[j] += q[j];
            squares[j] += q[j] * q[j];
        }
    }
    for (size_t j = 0; j < space.size; j++) {
        ck_assert_double_eq_tol(sums[j] / draws, 0, 5 / sqrt(n * draws));
        ck_assert_double_eq_tol(squares[j] / draws, 1 / n, 5 * sqrt(2 / draws) / n);
    }
    space_free(&space);
}
END_TEST

START_TEST(the_nearest_rotation_to_a_reflection_turns_its_weakest_axis)
{
    open_space(RIG_ROTATIONS);
    double x[9] = {3, 0, 0, 0, 0.5, 0, 0, 0, -2}, flat[9] = {1, 0, 0, 0, 1, 0, 1, 1, 0};
    const double nearest[9] = {1, 0, 0, 0, -1, 0, 0, 0, -1};
    ck_assert(!space_contains(&space, x));
    ck_assert(space_project(&space, x));
    ck_assert_double_lt(vector_squared_distance(9, x, nearest), 1e-28);
    ck_assert(!space_project(&space, flat));
    space_free(&space);
}
END_TEST

START_TEST(impossible_manifolds_are_refused)
{
    struct manifold made;
    double twice[] = {1, 2, 2, 4}, identity[] = {1, 0, 0, 1};
    const double agreeing[] = {1, 2}, clashing[] = {1, 3};
    const struct matrix singular = {2, 2, twice}, regular = {2, 2, identity};
    ASSERT_REFUSED(manifold_sphere(&made, 1, &test_error), "at least 2");
    ASSERT_REFUSED(manifold_stiefel(&made, 2, 3, &test_error), "2 x 3");
    ASSERT_REFUSED(manifold_affine(&made, &singular, agreeing, &test_error), "rank-deficient");
    ASSERT_REFUSED(manifold_affine(&made, &singular, clashing, &test_error), "inconsistent");
    ASSERT_REFUSED(manifold_affine(&made, &regular, agreeing, &test_error), "one point");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_jacobian_is_the_derivative_of_the_constraints, 1, CASES);
    tcase_add_loop_test(tests, normals_are_its_transpose_and_can_be_solved_for, 1, CASES);
    tcase_add_loop_test(tests, projection_undoes_a_small_normal_move, 0, CASES);
    tcase_add_loop_test(tests, uniform_draws_have_the_right_moments, 0, 3);
    tcase_add_test(tests, the_nearest_rotation_to_a_reflection_turns_its_weakest_axis);
    tcase_add_test(tests, impossible_manifolds_are_refused);
}
