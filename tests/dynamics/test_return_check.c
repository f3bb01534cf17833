/* On a torus, one step of 0.7 often finds no projection, or one that does not lead back. A chain
 * of such steps is exact only if it rejects both. */
#include "base/vector.h"
#include "dynamics/integrator.h"
#include "model/model.h"
#include "models/registry.h"
#include "support/support.h"

#include <math.h>

enum {
    BATCHES = 100,
    BATCH_LENGTH = 1000,
};

struct chain {
    struct dynamics dynamics;
    struct integrator *integrator;
    struct random random;
    double q[3];
    size_t outcomes[OUTCOME_NOT_FINITE + 1];
};

struct estimate {
    double mean, error, unprojected, unreturned;
};

static void no_force(void *context, const double *q, double *force)
{
    (void)context, (void)q;
    vector_clear(3, force);
}

static void advance(struct chain *chain)
{
    double q[3], p[3], force[3] = {0};
    vector_copy(3, chain->q, q);
    integrator_draw_momentum(chain->integrator, &chain->random, q, p);
    const double before = vector_dot(3, p, p) / 2;
    const int direction = random_below(&chain->random, 2) ? 1 : -1;
    const enum outcome outcome = integrator_step(chain->integrator, &chain->dynamics, direction,
                                                 &(struct phase_point){q, p, force});
    chain->outcomes[outcome]++;
    if (outcome == OUTCOME_OK &&
        log(random_uniform(&chain->random)) < before - vector_dot(3, p, p) / 2)
        vector_copy(3, q, chain->q);
}

/* The mean distance from the axis, with its error from the means of batches. */
static struct estimate measure(struct chain *chain)
{
    double sum = 0, squares = 0;
    for (int batch = 0; batch < BATCHES; batch++) {
        double mean = 0;
        for (int draw = 0; draw < BATCH_LENGTH; draw++) {
            advance(chain);
            mean += hypot(chain->q[0], chain->q[1]) / BATCH_LENGTH;
        }
        sum += mean;
        squares += mean * mean;
    }
    const double draws = BATCHES * BATCH_LENGTH;
    return (struct estimate){
        sum / BATCHES, sqrt((squares - sum * sum / BATCHES) / (BATCHES - 1) / BATCHES),
        chain->outcomes[OUTCOME_NO_PROJECTION] / draws, chain->outcomes[OUTCOME_NO_RETURN] / draws};
}

static struct estimate sample(bool has_field, bool skips_return_check)
{
    struct config *config;
    struct model model;
    ASSERT_OK(config_parse(&config, "model: {name: torus, major_radius: 1, minor_radius: 0.5}",
                           "test", ".", &test_error));
    ASSERT_OK(model_create(&model, config, &test_error));
    const double scale = 1;
    struct field field = field_none(3);
    struct chain chain = {
        .dynamics = {&field, &scale, 0.7, no_force, .skips_return_check = skips_return_check},
        .random = random_stream(1, RANDOM_TRANSITION, 0, 0, 0),
        .q = {1.5, 0, 0}};
    if (has_field)
        ASSERT_OK(field_dense(&field, 3, &chain.random, &test_error));
    ASSERT_OK(field_set_turn(&field, 0.7, &test_error));
    ASSERT_OK(integrator_create(&chain.integrator, &model.space, has_field, &test_error));
    const struct estimate estimate = measure(&chain);
    integrator_free(chain.integrator);
    field_free(&field);
    model_free(&model);
    config_free(config);
    return estimate;
}

static bool is_exact(struct estimate estimate)
{
    return fabs(estimate.mean - 1.125) < 4 * estimate.error;
}

START_TEST(the_chain_is_exact_with_the_check)
{
    const struct estimate estimate = sample(_i, false);
    ck_assert_msg(is_exact(estimate), "%g +- %g", estimate.mean, estimate.error);
    ck_assert_double_gt(estimate.unprojected, 0.1);
    ck_assert_double_gt(estimate.unreturned, 0.01);
}
END_TEST

START_TEST(and_biased_without_it)
{
    const struct estimate estimate = sample(_i, true);
    ck_assert_msg(!is_exact(estimate), "%g +- %g", estimate.mean, estimate.error);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_chain_is_exact_with_the_check, 0, 2);
    tcase_add_loop_test(tests, and_biased_without_it, 0, 2);
}
