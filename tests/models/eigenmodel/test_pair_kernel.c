/* The kernels of the exported tables, against the plain predictor and the C library's erfc. */
#include "base/memory.h"
#include "base/random.h"
#include "models/eigenmodel/kernels/probit.h"
#include "models/eigenmodel/outputs/pair_kernel.h"
#include "models/eigenmodel/predictor.h"
#include "support/support.h"

#include <stdlib.h>
#include <string.h>

enum {
    POINTS = 20001,
    NODES = 75,
};

START_TEST(phi_is_accurate_far_into_its_tail)
{
    if (!simd_is_supported(_i))
        return;
    const struct cdf_polynomials cdf = cdf_polynomials_fit();
    static double x[POINTS], sums[POINTS + 1];
    for (size_t k = 0; k < POINTS; k++)
        x[k] = 0.25 + CDF_REACH * (2.0 * (double)k / (POINTS - 1) - 1);
    memset(sums, 0, sizeof sums);
    pair_kernel_for(_i)->add_cdfs(&cdf, POINTS, x, 0.25, sums);
    double worst = 0;
    for (size_t k = 0; k < POINTS; k++) {
        const double error = fabs(sums[k] / probit_cdf(x[k] - 0.25) - 1);
        worst = isnan(error) ? INFINITY : fmax(worst, error);
    }
    ck_assert_double_lt(worst, 1e-9);
    ck_assert(sums[POINTS] == 0);

    double ends[] = {0, 0, 0, 2};
    pair_kernel_for(_i)->add_cdfs(&cdf, 4, (double[]){NAN, -INFINITY, 1e300, 50}, 0, ends);
    ck_assert(isnan(ends[0]) && ends[1] >= 0 && ends[1] < 1e-299 && ends[2] == 1 && ends[3] == 3);
}
END_TEST

static void compare_row(const struct pair_kernel *kernel, const struct design *design,
                        const double *parameters, struct pair_row row)
{
    double eta[NODES + 1];
    eta[row.count] = 7;
    kernel->predict(&design->at, parameters, row, eta);
    for (size_t k = 0; k < row.count; k++)
        ck_assert_double_eq_tol(
            eta[k], predict_pair(design, parameters, row.node, pair_row_other(&row, k)), 1e-13);
    ck_assert(eta[row.count] == 7);
}

START_TEST(rows_have_the_plain_predictor)
{
    if (!simd_is_supported(_i))
        return;
    struct random random = random_stream(1, RANDOM_CHECK, 0, 0, 0);
    uint32_t order[NODES];
    random_permutation(&random, NODES, order);
    for (size_t kind = 0; kind < 6; kind++) {
        const struct extensions extensions = {.has_node_effects = kind % 2};
        const struct design design = {.at = state_layout_with(NODES, kind / 2 * 2, extensions)};
        double *parameters = doubles_allocate(design.at.size);
        random_normals(&random, design.at.size, parameters);
        for (size_t first = 0; first <= NODES; first += 5) {
            compare_row(pair_kernel_for(_i), &design, parameters,
                        (struct pair_row){kind, NULL, first, NODES - first});
            compare_row(pair_kernel_for(_i), &design, parameters,
                        (struct pair_row){kind, order, first, NODES - first});
        }
        free(parameters);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, phi_is_accurate_far_into_its_tail, 0, SIMD_PATH_COUNT);
    tcase_add_loop_test(tests, rows_have_the_plain_predictor, 0, SIMD_PATH_COUNT);
}
