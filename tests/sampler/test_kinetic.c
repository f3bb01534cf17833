#include "sampler/chain.h"
#include "sampler/kinetic.h"
#include "support/support.h"

#include <math.h>

enum {
    DRAWS = 200000
};

/* In one dimension the Gaussian is a poor fit, and the Metropolis test does the work. */
static const size_t dimensions[] = {1, MANY_DIMENSIONS, 688};

START_TEST(a_reflected_energy_keeps_its_law_and_changes_side)
{
    struct random random = random_stream(1, RANDOM_CHECK, 0, 0, 0);
    const double shape = (double)dimensions[_i] / 2;
    double mean = 0, square = 0, product = 0;
    for (int i = 0; i < DRAWS; i++) {
        const double energy = random_gamma(&random, shape);
        const double fresh = random_gamma(&random, shape);
        const double z =
            (kinetic_reflect(energy, fresh, dimensions[_i], &random) - shape) / sqrt(shape);
        mean += z / DRAWS;
        square += z * z / DRAWS;
        product += z * (energy - shape) / sqrt(shape) / DRAWS;
    }
    ck_assert_double_eq_tol(mean, 0, 4 / sqrt(DRAWS));
    ck_assert_double_eq_tol(square, 1, 4 * sqrt((2 + 6 / shape) / DRAWS));
    if (dimensions[_i] >= MANY_DIMENSIONS)
        ck_assert_double_lt(product, -0.8);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_reflected_energy_keeps_its_law_and_changes_side, 0, 3);
}
