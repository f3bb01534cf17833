#include "base/vector.h"
#include "sampler/transition.h"
#include "support/models.h"
#include "support/support.h"

#include <math.h>
#include <stdlib.h>

enum {
    STEPS = 6,
    TRAJECTORIES = 100,
    BATCHES = 50,
    BATCH_LENGTH = 2000,
};

/* Returns the squared energy error of a trajectory, and checks that it can be retraced. */
static double fly(struct trajectory *trajectory, const struct mechanics *mechanics,
                  const struct state *start, struct random random)
{
    double before, after, again;
    ck_assert(trajectory_begin(trajectory, mechanics, start, &random, &before) == OUTCOME_OK);
    for (int step = 0; step < 2 * STEPS; step++) {
        ck_assert(trajectory_step(trajectory, step < STEPS ? 1 : -1) == OUTCOME_OK);
        if (step == STEPS - 1)
            ck_assert(trajectory_energy(trajectory, &after) == OUTCOME_OK);
    }
    ck_assert(trajectory_energy(trajectory, &again) == OUTCOME_OK);
    ck_assert_double_eq_tol(again, before, 1e-9);
    ck_assert_double_lt(
        vector_squared_distance(trajectory->size, trajectory->point.q, start->values), 1e-20);
    return pow(after - before, 2);
}

START_TEST(paired_steps_are_reversible_in_a_field_and_keep_the_energy_better)
{
    struct model model;
    struct trajectory trajectory;
    struct field field;
    struct random random = random_stream(1, RANDOM_CHECK, 0, 0, 0);
    ASSERT_OK(model_from(&model, NULL,
                         "name: bingham_vmf, b: [40, 0, 0, 0], "
                         "A: [[0, 0, 0, 0], [0, 5, 0, 0], [0, 0, -9, 0], [0, 0, 0, 1]]"));
    ASSERT_OK(trajectory_create(&trajectory, &model, NULL, true, &test_error));
    ASSERT_OK(field_dense(&field, model.space.size, &random, &test_error));
    ASSERT_OK(field_set_turn(&field, 0.02, &test_error));
    struct state *start = state_allocate(&model);
    start->values[0] = 1;
    state_evaluate(start, &model);

    const double scale = 0.15;
    double errors[2] = {0};
    for (size_t i = 0; i < TRAJECTORIES; i++)
        for (int pairs = 0; pairs < 2; pairs++) {
            const struct mechanics mechanics = {{.model = &model, .beta = 1},
                                                &field,
                                                &scale,
                                                .step_size = 0.4,
                                                .pairs_steps = pairs};
            errors[pairs] +=
                fly(&trajectory, &mechanics, start, random_stream(2, RANDOM_CHECK, 0, 0, i));
        }
    ck_assert_double_lt(errors[1], errors[0] / 4);
    free(start);
    field_free(&field);
    trajectory_free(&trajectory);
    model_free(&model);
}
END_TEST

/* Under exp(10 x[0]) on the sphere, 10 (1 - x[0]) is all but exponential with a mean of 1. The step
 * is so long that many proposals are hopeless, and which ones depends on the state. */
START_TEST(retries_move_a_chain_more_often_and_keep_it_exact)
{
    struct model model;
    struct trajectory trajectory;
    struct field field;
    struct random random = random_stream(1, RANDOM_CHECK, 0, 0, 0);
    ASSERT_OK(model_from(&model, NULL,
                         "name: bingham_vmf, b: [10, 0, 0], A: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]"));
    ASSERT_OK(trajectory_create(&trajectory, &model, NULL, true, &test_error));
    ASSERT_OK(field_dense(&field, model.space.size, &random, &test_error));
    ASSERT_OK(field_set_turn(&field, 0.3, &test_error));
    struct state *state = state_allocate(&model);
    state->values[0] = 1;
    state_evaluate(state, &model);

    const double scale = 1;
    const struct mechanics mechanics = {
        {.model = &model, .beta = 1}, &field, &scale, .step_size = 0.5, .retries = true};
    double sum = 0, squares = 0, surplus = 0;
    for (size_t batch = 0; batch < BATCHES; batch++) {
        double mean = 0;
        for (size_t i = 0; i < BATCH_LENGTH; i++) {
            const double before = state->values[0];
            const struct transition move =
                transition_fixed(&trajectory, &mechanics, 3, &random, state);
            surplus += (state->values[0] != before) - move.acceptance;
            mean += 10 * (1 - state->values[0]) / BATCH_LENGTH;
        }
        sum += mean;
        squares += mean * mean;
    }
    const double error = sqrt((squares - sum * sum / BATCHES) / (BATCHES - 1) / BATCHES);
    ck_assert_double_lt(error, 0.02);
    ck_assert_double_eq_tol(sum / BATCHES, 1, 4 * error);
    ck_assert_double_gt(surplus / (BATCHES * BATCH_LENGTH), 0.1);
    free(state);
    field_free(&field);
    trajectory_free(&trajectory);
    model_free(&model);
}
END_TEST

/* Under the uniform law every entry of a frame of n rows has the mean square 1 / n. Scales this
 * uneven would move that far, if the change of area were not allowed for. The taller frame takes
 * the vector kernels, and the no-U-turn rule. */
START_TEST(row_scales_keep_a_frame_uniform)
{
    struct model model;
    struct trajectory trajectory;
    struct field field;
    struct random random = random_stream(1, RANDOM_CHECK, 0, 0, 0);
    static const char *const models[] = {
        "name: matrix_bingham_vmf, C: [[0, 0], [0, 0], [0, 0], [0, 0]]",
        "name: matrix_bingham_vmf, "
        "C: [[0, 0], [0, 0], [0, 0], [0, 0], [0, 0], [0, 0], [0, 0], [0, 0], [0, 0]]"};
    ASSERT_OK(model_from(&model, NULL, models[_i]));
    const size_t n = model.space.size / 2;
    struct nuts *nuts;
    ASSERT_OK(nuts_create(&nuts, model.space.size, &test_error));
    ASSERT_OK(trajectory_create(&trajectory, &model, model.space.blocks, false, &test_error));
    ASSERT_OK(field_paired(&field, model.space.size, &random, &test_error));
    ASSERT_OK(field_set_turn(&field, 0.001, &test_error));
    struct state *state = state_allocate(&model);
    ck_assert(space_draw(&model.space, &random, state->values));
    state_evaluate(state, &model);

    const double scale = 1, rows[] = {2, 1, 0.7, 0.5, 0.6, 0.5, 0.9, 0.5, 0.7};
    struct mechanics mechanics = {
        {.model = &model, .beta = 1}, &field, &scale, rows, .step_size = 0.001};
    /* The force is the whole gradient only if the error is of second order in the step. */
    ck_assert_double_lt(fly(&trajectory, &mechanics, state, random), 1e-12);

    mechanics.step_size = 0.15;
    ASSERT_OK(field_set_turn(&field, 0.1, &test_error));
    const size_t length = BATCH_LENGTH / 10;
    double sum = 0, squares = 0;
    for (size_t batch = 0; batch < BATCHES; batch++) {
        double mean = 0;
        for (size_t i = 0; i < length; i++) {
            if (_i)
                transition_nuts(nuts, &trajectory, &mechanics, &random, state);
            else
                transition_fixed(&trajectory, &mechanics, 4, &random, state);
            mean += (pow(state->values[0], 2) + pow(state->values[n], 2)) / 2 / (double)length;
        }
        sum += mean;
        squares += mean * mean;
    }
    const double error = sqrt((squares - sum * sum / BATCHES) / (BATCHES - 1) / BATCHES);
    ck_assert_double_lt(error, 0.004);
    ck_assert_double_eq_tol(sum / BATCHES, 1.0 / (double)n, 4 * error);
    nuts_free(nuts);
    free(state);
    field_free(&field);
    trajectory_free(&trajectory);
    model_free(&model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, paired_steps_are_reversible_in_a_field_and_keep_the_energy_better);
    tcase_add_test(tests, retries_move_a_chain_more_often_and_keep_it_exact);
    tcase_add_loop_test(tests, row_scales_keep_a_frame_uniform, 0, 2);
}
