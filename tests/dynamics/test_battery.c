/* What the paper proves of its integrator, tested on every manifold with every kind of L. */
#include "base/vector.h"
#include "support/rig.h"
#include "support/support.h"

#include <lapacke.h>
#include <math.h>

#define STEP 0.04
#define NUDGE 1e-5
#define ROUND_OFF 1e-11

static struct rig rig;

static void open_case(int index)
{
    rig_open(&rig, index / RIG_FIELDS, index % RIG_FIELDS);
}

static double length_of(size_t size, const double *v)
{
    return sqrt(vector_dot(size, v, v));
}

START_TEST(keeps_the_constraints)
{
    open_case(_i);
    const struct rig_state end = rig_fly(&rig, rig.start, STEP, 100);
    double g[RIG_SIZE];
    space_constraint(&rig.space, end.q, g);
    ck_assert_double_lt(length_of(rig.space.constraints, g), 1e-9);
    space_jacobian_times(&rig.space, end.q, end.p, g);
    ck_assert_double_lt(length_of(rig.space.constraints, g), 1e-9);
    ck_assert_double_gt(rig_distance(&rig, &rig.start, &end), 0.05);
    rig_close(&rig);
}
END_TEST

START_TEST(returns_under_a_negated_step)
{
    open_case(_i);
    const struct rig_state end = rig_fly(&rig, rig.start, STEP, 20);
    const struct rig_state back = rig_fly(&rig, end, -STEP, 20);
    ck_assert_double_lt(rig_distance(&rig, &rig.start, &back), ROUND_OFF);
    rig_close(&rig);
}
END_TEST

/* The nearest point of the phase space to the start, moved by `amount` times `direction`. */
static struct rig_state nudged(const struct rig_state *direction, double amount)
{
    struct rig_state state = rig.start;
    for (size_t j = 0; j < rig.space.size; j++) {
        state.q[j] += amount * rig.scale_of[j] * direction->q[j];
        state.p[j] += amount * direction->p[j];
    }
    double mu[RIG_SIZE];
    ck_assert(space_project(&rig.space, state.q) &&
              space_make_tangent(&rig.space, state.q, state.p, mu));
    return state;
}

/* A tangent to the phase space after some steps, in the scaled coordinates where L acts. */
static struct rig_state carried(const struct rig_state *direction, int steps)
{
    const struct rig_state ahead = rig_fly(&rig, nudged(direction, NUDGE), STEP, steps);
    const struct rig_state behind = rig_fly(&rig, nudged(direction, -NUDGE), STEP, steps);
    struct rig_state tangent = {0};
    for (size_t j = 0; j < rig.space.size; j++) {
        tangent.q[j] = (ahead.q[j] - behind.q[j]) / (2 * NUDGE * rig.scale_of[j]);
        tangent.p[j] = (ahead.p[j] - behind.p[j]) / (2 * NUDGE);
    }
    return tangent;
}

/* dq ^ dp, plus `strength` times L on the positions. */
static double form(const struct rig_state *u, const struct rig_state *v, double strength)
{
    const size_t m = rig.space.size;
    double sum = vector_dot(m, u->q, v->p) - vector_dot(m, u->p, v->q);
    for (size_t i = 0; i < m; i++)
        sum += strength * u->q[i] * vector_dot(m, rig.l + i * m, v->q);
    return sum;
}

START_TEST(preserves_the_magnetic_form)
{
    open_case(_i);
    double canonical_change = 0;
    for (int pair = 0; pair < 3; pair++) {
        struct rig_state before[2], after[2];
        for (int i = 0; i < 2; i++) {
            struct rig_state direction;
            random_normals(&rig.random, RIG_SIZE, direction.q);
            random_normals(&rig.random, RIG_SIZE, direction.p);
            before[i] = carried(&direction, 0);
            after[i] = carried(&direction, 10);
        }
        ck_assert_double_eq_tol(form(after, after + 1, rig.strength),
                                form(before, before + 1, rig.strength), 2e-6);
        canonical_change += fabs(form(after, after + 1, 0) - form(before, before + 1, 0));
    }
    /* The test can tell the two forms apart, except on a curve, where they are the same. */
    if (_i % RIG_FIELDS == RIG_DENSE && _i / RIG_FIELDS != RIG_CIRCLE)
        ck_assert_double_gt(canonical_change, 1e-2);
    rig_close(&rig);
}
END_TEST

static void find_tangent_basis(const double *q, size_t count, double basis[][RIG_SIZE])
{
    const size_t m = rig.space.size;
    double mu[RIG_SIZE];
    for (size_t i = 0; i < count; i++) {
        random_normals(&rig.random, m, basis[i]);
        ck_assert(space_make_tangent(&rig.space, q, basis[i], mu));
        for (size_t j = 0; j < i; j++)
            vector_add(m, basis[i], -vector_dot(m, basis[i], basis[j]), basis[j]);
        vector_scale(m, 1 / length_of(m, basis[i]), basis[i]);
    }
}

/* Liouville's measure is the ordinary volume in an orthonormal basis of the tangent space. */
START_TEST(preserves_volume)
{
    static double from[RIG_SIZE][RIG_SIZE], to[RIG_SIZE][RIG_SIZE], map[4 * RIG_SIZE * RIG_SIZE];
    open_case(_i);
    const size_t m = rig.space.size, d = m - rig.space.constraints;
    const struct rig_state end = rig_fly(&rig, rig.start, STEP, 3);
    find_tangent_basis(rig.start.q, d, from);
    find_tangent_basis(end.q, d, to);
    for (size_t column = 0; column < 2 * d; column++) {
        struct rig_state direction = {0};
        vector_copy(m, from[column < d ? column : column - d],
                    column < d ? direction.q : direction.p);
        const struct rig_state image = carried(&direction, 3);
        for (size_t row = 0; row < d; row++) {
            map[column * 2 * d + row] = vector_dot(m, to[row], image.q);
            map[column * 2 * d + d + row] = vector_dot(m, to[row], image.p);
        }
    }
    lapack_int pivots[2 * RIG_SIZE];
    ck_assert_int_eq(LAPACKE_dgetf2(LAPACK_COL_MAJOR, 2 * d, 2 * d, map, 2 * d, pivots), 0);
    double volume = 1;
    for (size_t i = 0; i < 2 * d; i++)
        volume *= fabs(map[i * (2 * d + 1)]);
    ck_assert_double_eq_tol(volume, 1, 1e-7);
    rig_close(&rig);
}
END_TEST

START_TEST(is_of_second_order)
{
    open_case(_i);
    struct rig_state ends[3];
    double drift[3];
    for (int level = 0; level < 3; level++) {
        ends[level] = rig_fly(&rig, rig.start, 0.01 / (1 << level), 30 << level);
        drift[level] = rig_energy(&rig, &ends[level]) - rig_energy(&rig, &rig.start);
    }
    const double coarse = rig_distance(&rig, ends, ends + 1);
    ck_assert_double_eq_tol(coarse / rig_distance(&rig, ends + 1, ends + 2), 4, 0.05);
    ck_assert_double_eq_tol(drift[1] / drift[2], 4, 0.05);
    rig_close(&rig);
}
END_TEST

/* A strength of NaN keeps the field's own. */
static struct rig_state end_in(enum rig_space space, enum rig_field field, double strength)
{
    rig_open(&rig, space, field);
    if (!isnan(strength))
        rig.strength = strength;
    const struct rig_state end = rig_fly(&rig, rig.start, STEP, 20);
    rig_close(&rig);
    return end;
}

START_TEST(no_field_is_canonical)
{
    const struct rig_state canonical = end_in(_i, RIG_NONE, NAN);
    const struct rig_state others[] = {
        end_in(_i, RIG_ZERO, NAN),        end_in(_i, RIG_DENSE, 0),
        end_in(_i, RIG_PAIRED, 0),        end_in(_i, RIG_TINY_DENSE, NAN),
        end_in(_i, RIG_TINY_PAIRED, NAN), end_in(_i, RIG_DENSE, 1e-300),
    };
    rig_open(&rig, _i, RIG_NONE);
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        ck_assert_double_lt(rig_distance(&rig, &canonical, &others[i]), ROUND_OFF);
    rig_close(&rig);
}
END_TEST

/* (e^z - 1) / z loses all its digits for a small z, unless it is computed with care. */
START_TEST(a_weak_field_acts_in_proportion)
{
    const enum rig_space space = _i / 2;
    const enum rig_field field = _i % 2 ? RIG_DENSE : RIG_PAIRED;
    const struct rig_state canonical = end_in(space, field, 0);
    const struct rig_state weak = end_in(space, field, 1e-4), weaker = end_in(space, field, 1e-8);
    rig_open(&rig, space, RIG_NONE);
    const double effect = rig_distance(&rig, &canonical, &weak);
    ck_assert_double_eq_tol(1e4 * rig_distance(&rig, &canonical, &weaker), effect,
                            1e-3 * effect + 1e-7);
    rig_close(&rig);
}
END_TEST

START_TEST(a_paired_field_is_its_matrix)
{
    const struct rig_state paired = end_in(_i, RIG_PAIRED, NAN);
    rig_open(&rig, _i, RIG_PAIRED);
    field_free(&rig.field);
    ASSERT_OK(field_from_matrix(&rig.field, rig.space.size, rig.l, &test_error));
    const struct rig_state dense = rig_fly(&rig, rig.start, STEP, 20);
    ck_assert_double_lt(rig_distance(&rig, &paired, &dense), 1e-10);
    rig_close(&rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, keeps_the_constraints, 0, RIG_SPACES * RIG_FIELDS);
    tcase_add_loop_test(tests, returns_under_a_negated_step, 0, RIG_SPACES * RIG_FIELDS);
    tcase_add_loop_test(tests, preserves_the_magnetic_form, 0, RIG_SPACES * RIG_FIELDS);
    tcase_add_loop_test(tests, preserves_volume, 0, RIG_SPACES * RIG_FIELDS);
    tcase_add_loop_test(tests, is_of_second_order, 0, RIG_SPACES * RIG_FIELDS);
    tcase_add_loop_test(tests, no_field_is_canonical, 0, RIG_SPACES);
    tcase_add_loop_test(tests, a_weak_field_acts_in_proportion, 0, 2 * RIG_SPACES);
    tcase_add_loop_test(tests, a_paired_field_is_its_matrix, 0, RIG_SPACES);
}
