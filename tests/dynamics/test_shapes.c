/* Diagonal and dense shapes on the flat blocks of a product, in a field that couples them all. */
#include "base/vector.h"
#include "support/rig.h"
#include "support/support.h"

#include <math.h>

enum {
    PLANE = RIG_AFFINE, /* the block of the product */
    ROOM = 64,
};

static struct rig rig;
static struct shape_place places[RIG_PRODUCT];
static double values[RIG_PRODUCT * ROOM];

static void open_case(int index)
{
    const enum shape_form form = index % 2 ? SHAPE_DENSE : SHAPE_DIAGONAL;
    rig_open(&rig, RIG_PRODUCT, index / 2);
    rig.shapes = (struct shapes){places, values};
    for (size_t b = 0; b <= PLANE; b++) {
        places[b] = (struct shape_place){b * ROOM, form};
        const struct shape shape = shapes_find(&rig.shapes, &rig.space, b);
        const size_t n = shape.manifold->size;
        for (size_t i = 0; i < (form == SHAPE_DENSE ? n * n : n); i++)
            shape.factor[i] = form == SHAPE_DENSE ? 0.5 * random_normal(&rig.random) : pow(0.3, i);
        double work[2 * RIG_SIZE];
        shapes_adopt(&rig.shapes, &rig.space, b, form, work);
    }
}

START_TEST(steps_keep_the_constraints_and_return)
{
    open_case(_i);
    const struct rig_state end = rig_fly(&rig, rig.start, 0.04, 20);
    double g[RIG_SIZE];
    space_constraint(&rig.space, end.q, g);
    ck_assert_double_lt(vector_dot(rig.space.constraints, g, g), 1e-20);
    const struct rig_state back = rig_fly(&rig, end, -0.04, 20);
    ck_assert_double_lt(rig_distance(&rig, &rig.start, &back), 1e-10);
    rig_close(&rig);
}
END_TEST

/* It would not if forces and moves were shaped by maps that are not each other's transposes. */
START_TEST(the_energy_error_falls_with_the_square_of_the_step)
{
    open_case(_i);
    double errors[2];
    for (int k = 0; k < 2; k++) {
        const struct rig_state end = rig_fly(&rig, rig.start, 0.01 / (k + 1), 50 * (k + 1));
        errors[k] = rig_energy(&rig, &end) - rig_energy(&rig, &rig.start);
    }
    ck_assert_double_eq_tol(errors[0] / errors[1], 4, 0.1);
    rig_close(&rig);
}
END_TEST

/* So the velocity's covariance is F F^T, conditioned on the plane. */
START_TEST(a_tangent_velocity_stays_in_the_plane_with_no_help)
{
    open_case(_i);
    const struct shape shape = shapes_find(&rig.shapes, &rig.space, PLANE);
    const size_t n = shape.manifold->size;
    double *v = rig.start.p + rig.space.blocks[PLANE].offset;
    const double square = vector_dot(n, v, v);
    double factor[ROOM], move[RIG_SIZE], heights[RIG_SIZE];
    shape_rotate(&shape, v);
    ck_assert_double_eq_tol(vector_dot(n, v, v), square, 1e-12);
    shape_write_factor(&shape, SHAPE_DENSE, factor);
    for (size_t i = 0; i < n; i++)
        move[i] = vector_dot(n, factor + i * n, v);
    shape.manifold->type->jacobian_times(shape.manifold, NULL, move, heights);
    ck_assert_double_lt(vector_dot(shape.manifold->constraints, heights, heights), 1e-26);
    rig_close(&rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, steps_keep_the_constraints_and_return, 0, 2 * RIG_ZERO);
    tcase_add_loop_test(tests, the_energy_error_falls_with_the_square_of_the_step, 0, 2 * RIG_ZERO);
    tcase_add_loop_test(tests, a_tangent_velocity_stays_in_the_plane_with_no_help, 0, 2);
}
