#include "base/memory.h"
#include "model/equations.h"
#include "support/models.h"
#include "support/support.h"

#include <math.h>

#define GAUSSIAN "name: linear_gaussian, mean: [1, -2, 0.5], "
#define COVARIANCE "covariance: [[2, 0.6, -0.3], [0.6, 1, 0.2], [-0.3, 0.2, 0.5]]"
#define SKILL "name: team_skill, games: [[1, 0, null], [0, 1, 1], [null, 0, 1]]"
#define MATRIX "name: matrix_bingham_vmf, C: [[1, 2], [3, 4], [5, 6]]"
#define LOPSIDED ", A: [[1, 2, 0], [-1, 0, 3], [0, 1, 2]]"

static const char *const valid[] = {
    GAUSSIAN COVARIANCE,
    GAUSSIAN COVARIANCE ", A: [[1, 2, -1]], b: [3]",
    "name: bingham_vmf, b: [1, 2, 3]" LOPSIDED,
    SKILL,
    SKILL ", alpha: 0.5",
    SKILL ", alpha: 4",
    MATRIX,
    MATRIX LOPSIDED,
    MATRIX LOPSIDED ", B: [[1, 2], [-3, 0.5]]",
    "name: matrix_bingham_vmf, rotations: true, C: [[1, 2], [3, 4]]",
    "name: torus, major_radius: 300, minor_radius: 0.1",
};

static struct model model;

START_TEST(derivatives_agree_with_differences)
{
    ASSERT_OK(model_from(&model, NULL, valid[_i]));
    ASSERT_OK(equations_test(&model, &test_error));
    ASSERT_OK(model_test_gradients(&model));
    model_free(&model);
}
END_TEST

static const struct {
    const char *keys, *cause;
} invalid[] = {
    {"name: gaussian", "linear_gaussian"},
    {"mean: [0]", "model.name"},
    {GAUSSIAN "covariance: [[1, 0], [0, 1]]", "must be 3 x 3"},
    {GAUSSIAN "covariance: [[1, 2, 0], [2, 1, 0], [0, 0, 1]]", "not positive definite"},
    {GAUSSIAN "covariance: [[0.1, 0.3, 0], [0.3, 0.9, 0], [0, 0, 1]]", "not positive definite"},
    {GAUSSIAN "covariance: [[1, 0.5, 0], [0, 1, 0], [0, 0, 1]]", "not symmetric"},
    {GAUSSIAN COVARIANCE ", A: [[1, 1, 1], [2, 2, 2]], b: [1, 2]", "rank-deficient"},
    {GAUSSIAN COVARIANCE ", A: [[1, 1, 1], [2, 2, 2]], b: [1, 3]", "inconsistent"},
    {GAUSSIAN COVARIANCE ", A: [[0, 0, 0]], b: [1]", "inconsistent"},
    {GAUSSIAN COVARIANCE ", A: [[0, 0, 0]], b: [0]", "rank-deficient"},
    {GAUSSIAN COVARIANCE ", A: [[1,0,0], [0,1,0], [0,0,1]], b: [1, 1, 1]", "leave one point"},
    {GAUSSIAN COVARIANCE ", A: [[1,0,0], [0,1,0], [0,0,1], [1,1,1]], b: [1,1,1,0]", "inconsistent"},
    {GAUSSIAN COVARIANCE ", A: [[1, 1]], b: [1]", "has 2 columns"},
    {GAUSSIAN COVARIANCE ", A: [[1, 1, 1]], b: [1, 2]", "has 2 entries"},
    {GAUSSIAN COVARIANCE ", A: [[1, 1, 1]]", "model.b"},
    {"name: bingham_vmf, b: [1, 2]" LOPSIDED, "must be 2 x 2"},
    {"name: bingham_vmf, b: [1], A: [[1]]", "at least 2"},
    {SKILL ", alpha: 0", "model.alpha"},
    {MATRIX ", rotations: true", "rotations are square"},
    {MATRIX ", B: [[1, 0], [0, 1]]", "no effect without model.A"},
    {MATRIX LOPSIDED ", B: [[1]]", "must be 2 x 2"},
    {"name: matrix_bingham_vmf, C: [[1, 2, 3], [4, 5, 6]]", "no more columns than rows"},
    {"name: torus, major_radius: 1, minor_radius: 1", "meet itself"},
    {"name: torus, major_radius: 1", "minor_radius"},
    {"name: plugin, library: absent.so", "cannot load the plug-in"},
};

START_TEST(bad_keys_are_refused_with_their_cause)
{
    ASSERT_REFUSED(model_from(&model, NULL, invalid[_i].keys), invalid[_i].cause);
}
END_TEST

START_TEST(constraints_may_be_in_any_units)
{
    ASSERT_OK(model_from(
        &model, NULL, GAUSSIAN COVARIANCE ", A: [[1e-9, 1e-9, 0], [0, 1e9, 0]], b: [3e-9, 1e9]"));
    double q[] = {1e6, -1e6, 7};
    ck_assert(space_project(&model.space, q));
    ck_assert_double_eq_tol(q[0], 2, 1e-14);
    ck_assert_double_eq_tol(q[1], 1, 1e-14);
    ck_assert_double_eq_tol(q[2], 7, 1e-9);
    model_free(&model);
}
END_TEST

START_TEST(a_matrix_is_stored_by_columns_and_saved_by_rows)
{
    ASSERT_OK(model_from(&model, NULL, MATRIX LOPSIDED ", B: [[1, 2], [-3, 0.5]]"));
    const double q[] = {0, 1, 0, 0, 0, 1}, rows[] = {0, 0, 1, 0, 0, 1};
    double values[6];
    model_write_variables(&model, q, values);
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        ck_assert_double_eq(values[i], rows[i]);
    /* tr(C'X) = 3 + 6, and X'AX = [[0, 3], [1, 2]], so tr(B X'AX) = 2 - 9 + 1. */
    ck_assert_double_eq_tol(model.type->log_likelihood(&model, q), 3, 1e-14);
    model_free(&model);
}
END_TEST

/* A point of a surface at parameters u and v in (0, 1), and the measure of du dv there. */
typedef double chart(double u, double v, double *q);

static double on_plane(double u, double v, double *q)
{
    q[0] = 20 * u - 9;
    q[1] = 20 * v - 10;
    q[2] = q[0] + 2 * q[1] - 3;
    return 400 * sqrt(6);
}

static double on_sphere(double u, double v, double *q)
{
    q[0] = sin(M_PI * u) * cos(2 * M_PI * v);
    q[1] = sin(M_PI * u) * sin(2 * M_PI * v);
    q[2] = cos(M_PI * u);
    return M_PI / 2 * sin(M_PI * u);
}

static double on_torus(double u, double v, double *q)
{
    const double distance = 2 + 1.5 * cos(2 * M_PI * u);
    q[0] = distance * cos(2 * M_PI * v);
    q[1] = distance * sin(2 * M_PI * v);
    q[2] = 1.5 * sin(2 * M_PI * u);
    return 4 * M_PI * M_PI * 1.5 * distance;
}

static const struct {
    const char *keys;
    chart *chart;
} surfaces[] = {
    {GAUSSIAN COVARIANCE ", A: [[1, 2, -1]], b: [3]", on_plane},
    {SKILL ", alpha: 1", on_sphere},
    {SKILL ", alpha: 2.5", on_sphere},
    {"name: torus, major_radius: 2, minor_radius: 1.5", on_torus},
};

enum {
    GRID = 200,
    DRAWS = 20000,
    MOMENTS = 4,
};

static void add_moments(const double *q, double weight, double sums[2][MOMENTS])
{
    const double moments[MOMENTS] = {q[0], q[1] * q[1], q[0] * q[2], pow(q[2], 4)};
    for (int i = 0; i < MOMENTS; i++) {
        sums[0][i] += weight * moments[i];
        sums[1][i] += weight * moments[i] * moments[i];
    }
}

/* The log evidence and the hottest rung rest on these two. */
START_TEST(the_prior_integrates_to_one_and_its_draws_follow_it)
{
    ASSERT_OK(model_from(&model, NULL, surfaces[_i].keys));
    double q[3], total = 0, exact[2][MOMENTS] = {0}, drawn[2][MOMENTS] = {0};
    for (int i = 0; i < GRID; i++)
        for (int j = 0; j < GRID; j++) {
            double weight = surfaces[_i].chart((i + 0.5) / GRID, (j + 0.5) / GRID, q) / GRID / GRID;
            weight *= exp(model.type->log_prior(&model, q, NULL) + model.log_prior_constant);
            total += weight;
            add_moments(q, weight, exact);
        }
    ck_assert_double_eq_tol(total, 1, 1e-3);

    struct random random = random_stream(1, RANDOM_CHECK, 0, 0, 0);
    for (int draw = 0; draw < DRAWS; draw++) {
        model.type->draw_prior(&model, &random, q);
        add_moments(q, 1.0 / DRAWS, drawn);
    }
    for (int i = 0; i < MOMENTS; i++)
        ck_assert_double_eq_tol(drawn[0][i], exact[0][i],
                                4 * sqrt((exact[1][i] - exact[0][i] * exact[0][i]) / DRAWS));
    model_free(&model);
}
END_TEST

#define SPHERE "name: bingham_vmf, A: "
#define FRAME "name: matrix_bingham_vmf, C: [[0, 0], [0, 0], [0, 0]], A: "
#define AXIS "[[40, 0, 0], [0, 0, 0], [0, 0, 0]]"
#define GIRDLE "[[0, 0, 0], [0, 0, 0], [0, 0, -40]]"

static const struct {
    const char *keys;
    bool traps;
} landscapes[] = {
    {SPHERE AXIS ", b: [0.5, 0, 0]", true},
    {SPHERE AXIS ", b: [15, 0, 0]", true}, /* a chain may start at the lesser pole */
    {SPHERE AXIS ", b: [90, 0, 0]", false},
    {SPHERE "[[20, 40], [0, 20]], b: [0, 0]", true},
    {SPHERE "[[20, 40], [0, 20]], b: [60, -60]", false},
    {SPHERE "[[40, 0, 0], [0, 0, 0], [0, 0, -900]], b: [0, 0, 50]", true},
    {SPHERE GIRDLE ", b: [0, 0, 0]", false},
    {FRAME GIRDLE, true}, /* the plane has two orientations */
    {FRAME AXIS, false},
    {FRAME AXIS ", B: [[2, 0], [0, 1]]", true},
    {FRAME AXIS ", B: [[-1, 0], [0, -1]]", true},
    {FRAME GIRDLE ", B: [[-1, 0], [0, -1]]", false},
    {"name: matrix_bingham_vmf, C: [[90, 0], [0, 90], [0, 0]], B: [[2, 0], [0, 1]], "
     "A: [[9, 0, 0], [0, 0, 0], [0, 0, -40]]",
     false},
};

START_TEST(modes_that_trap_a_chain_are_known)
{
    ASSERT_OK(model_from(&model, NULL, landscapes[_i].keys));
    ck_assert_int_eq(model.is_multimodal, landscapes[_i].traps);
    model_free(&model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, modes_that_trap_a_chain_are_known, 0, COUNT_OF(landscapes));
    tcase_add_loop_test(tests, derivatives_agree_with_differences, 0, COUNT_OF(valid));
    tcase_add_loop_test(tests, bad_keys_are_refused_with_their_cause, 0, COUNT_OF(invalid));
    tcase_add_test(tests, constraints_may_be_in_any_units);
    tcase_add_test(tests, a_matrix_is_stored_by_columns_and_saved_by_rows);
    tcase_add_loop_test(tests, the_prior_integrates_to_one_and_its_draws_follow_it, 0,
                        COUNT_OF(surfaces));
}
