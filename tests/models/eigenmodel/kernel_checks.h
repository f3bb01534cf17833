/* What every kernel must do. The including file defines kernel_under_test. */
#ifndef TESTS_MODEL_EIGENMODEL_KERNEL_CHECKS_H
#define TESTS_MODEL_EIGENMODEL_KERNEL_CHECKS_H

#include "base/memory.h"
#include "base/random.h"
#include "models/eigenmodel/kernels/likelihood.h"
#include "models/eigenmodel/kernels/plain.h"
#include "support/support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const struct kernel *kernel_under_test(int index);

struct evaluation {
    double log_likelihood;
    double *gradient;
};

/* The kernel is first run at another point, which must leave no trace. */
static struct evaluation evaluate(int index, bool is_coarse, const struct network *network,
                                  size_t factors, const double *q)
{
    const struct kernel *kernel = kernel_under_test(index);
    const struct state_layout at = state_layout_plain(network->nodes, factors);
    const size_t size = at.size;
    struct evaluation result = {.gradient = doubles_allocate(size)};
    double *elsewhere = doubles_allocate(size);
    struct likelihood likelihood;
    ASSERT_OK(likelihood_create(&likelihood, kernel, network, &at, &test_error));
    likelihood.is_coarse = is_coarse;
    for (size_t k = 0; k < size; k++)
        elsewhere[k] = NAN;
    ck_assert(isnan(kernel->log_likelihood(&likelihood, elsewhere)));
    kernel->gradient(&likelihood, elsewhere, result.gradient);

    result.log_likelihood = kernel->log_likelihood(&likelihood, q);
    kernel->gradient(&likelihood, q, result.gradient);
    likelihood_free(&likelihood);
    free(elsewhere);
    return result;
}

/* The force's link is good to about a part in a thousand, relative to the whole block. */
static void assert_block_near(size_t size, const double *found, const double *exact, double floor)
{
    double error = 0, norm = 0;
    for (size_t k = 0; k < size; k++) {
        error = hypot(error, found[k] - exact[k]);
        norm = hypot(norm, exact[k]);
    }
    ck_assert_double_le(error, 5e-3 * fmax(norm, floor));
}

/* At a good fit the terms of the last entries cancel, so those are held to the terms' size. */
static void assert_matches(struct evaluation found, struct evaluation exact, size_t nodes,
                           size_t factors)
{
    const size_t offset = nodes * factors;
    const double terms = -exact.log_likelihood;
    ck_assert_double_eq_tol(found.log_likelihood, exact.log_likelihood, 1e-10 * terms);
    assert_block_near(offset, found.gradient, exact.gradient, 0);
    assert_block_near(factors, found.gradient + offset, exact.gradient + offset,
                      fmin(terms / nodes, nodes));
    assert_block_near(1, found.gradient + offset + factors, exact.gradient + offset + factors,
                      fmin(terms, nodes * nodes / 2.0));
    free(found.gradient);
    free(exact.gradient);
}

struct scene {
    size_t nodes, factors;
    double spread, intercept; /* of eta */
    double edges, unobserved; /* as shares of the pairs */
};

/* Odd numbers of nodes try the coarse fit, and even ones the fine. */
static void compare_with_plain(int index, struct scene scene)
{
    const struct state_layout at = state_layout_plain(scene.nodes, scene.factors);
    const size_t n = at.nodes, factors = at.factors, size = at.size;
    struct random random = random_stream(1, RANDOM_CHECK, n, factors, 0);
    struct network network = {.nodes = n, .adjacency = malloc(n * n)};
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j <= i; j++) {
            const bool is_hidden = i == j || (i > 1 && random_uniform(&random) < scene.unobserved);
            network.adjacency[i * n + j] = network.adjacency[j * n + i] =
                is_hidden ? PAIR_UNOBSERVED : random_uniform(&random) < scene.edges;
        }
    }
    double *q = doubles_allocate(size);
    for (size_t k = 0; k < size - 1; k++)
        q[k] = random_normal(&random) *
               (k < n * factors ? 1 / sqrt(n) : scene.spread * n / sqrt(factors));
    q[size - 1] = scene.intercept;

    const struct evaluation exact = {plain_log_likelihood(&network, &at, q),
                                     doubles_allocate(size)};
    plain_gradient(&network, &at, q, exact.gradient);
    assert_matches(evaluate(index, n % 2, &network, factors, q), exact, n, factors);
    free(q);
    free(network.adjacency);
}

START_TEST(any_number_of_nodes)
{
    for (size_t nodes = 2; nodes <= 34; nodes++)
        compare_with_plain(_i, (struct scene){nodes, 1, 0.7, -0.5, 0.3, 0});
    compare_with_plain(_i, (struct scene){STRIP_COLUMNS, 3, 0.7, -2.5, 0.03, 0});
    compare_with_plain(_i, (struct scene){STRIP_COLUMNS + 19, 3, 0.7, -2.5, 0.03, 0.1});
}
END_TEST

START_TEST(any_number_of_factors)
{
    for (size_t factors = 1; factors <= 8; factors++)
        compare_with_plain(_i, (struct scene){45, factors, 0.7, -2, 0.05, 0.2});
    compare_with_plain(_i, (struct scene){45, 44, 0.7, -2, 0.05, 0});
}
END_TEST

START_TEST(dense_and_mostly_unobserved_networks)
{
    compare_with_plain(_i, (struct scene){STRIP_COLUMNS + 9, 2, 0.5, 1, 1, 0});
    compare_with_plain(_i, (struct scene){60, 3, 1, 0, 0.5, 0.95});
}
END_TEST

START_TEST(far_in_the_tails)
{
    compare_with_plain(_i, (struct scene){51, 3, 0.3, 40, 0.1, 0.1});
    compare_with_plain(_i, (struct scene){50, 3, 0.3, -40, 0.1, 0.1});
    compare_with_plain(_i, (struct scene){51, 3, 5, -2, 0.1, 0.1});
    compare_with_plain(_i, (struct scene){50, 3, 1e4, 0, 0.1, 0.1});
}
END_TEST

/* One pair at eta = x if it has an edge, and at -x if not. */
static void check_link(int index, double x, double log_cdf, double slope)
{
    for (int variant = 0; variant < 4; variant++) {
        const bool edge = variant % 2, is_coarse = variant / 2;
        const double sign = edge ? 1 : -1, q[] = {1, 0, 0, sign * x};
        int8_t adjacency[] = {PAIR_UNOBSERVED, edge, edge, PAIR_UNOBSERVED};
        const struct network network = {.nodes = 2, .adjacency = adjacency};
        const struct evaluation found = evaluate(index, is_coarse, &network, 1, q);
        ck_assert_double_eq_tol(found.log_likelihood, log_cdf, 1e-12 * fmax(1, -log_cdf));
        /* The error e of hazard_fit.h, with room for single precision. */
        const double e = is_coarse ? 1.2e-3 : 4e-5;
        const double tolerance = e * slope / sqrt(fmax(probit_cdf(-x), 1e-300));
        ck_assert_double_le(fabs(sign * found.gradient[3] - slope), tolerance);
        free(found.gradient);
    }
}

START_TEST(link_matches_the_reference)
{
    json_t *reference = reference_load("probit.json");
    size_t count;
    double *x = reference_numbers(json_object_get(reference, "x"), &count);
    double *log_cdf = reference_numbers(json_object_get(reference, "log_cdf"), &count);
    double *slope = reference_numbers(json_object_get(reference, "pdf_over_cdf"), &count);
    for (size_t k = 0; k < count; k++)
        check_link(_i, x[k], log_cdf[k], slope[k]);
    for (double between = -9; between < 9; between += 0.1003)
        check_link(_i, between, probit_log_cdf(between), probit_slope(between));
    free(x);
    free(log_cdf);
    free(slope);
    json_decref(reference);
}
END_TEST

/* The reference's potential and gradient, less the default prior's. */
static struct evaluation protein_likelihood(const json_t *point, const double *q)
{
    size_t size;
    struct evaluation exact = {-json_number_value(json_object_get(point, "potential")),
                               reference_numbers(json_object_get(point, "gradient"), &size)};
    for (size_t k = 0; k < size; k++) {
        const double precision = k < size - 4 ? 0 : 1.0 / (k < size - 1 ? 230 : 100);
        exact.log_likelihood += 0.5 * precision * q[k] * q[k];
        exact.gradient[k] = precision * q[k] - exact.gradient[k];
    }
    return exact;
}

START_TEST(protein_points_match_the_reference)
{
    struct config *config;
    struct network network;
    ASSERT_OK(config_parse(&config, "model: {network: hoff.dat, largest_component: true}", "test",
                           real_data_path("."), &test_error));
    ASSERT_OK(network_read(&network, config, &test_error));
    json_t *points = reference_load("protein_points.json"), *point;
    const char *name;
    json_object_foreach(points, name, point)
    {
        size_t size;
        double *q = reference_numbers(json_object_get(point, "q"), &size);
        assert_matches(evaluate(_i, true, &network, 3, q), protein_likelihood(point, q), 230, 3);
        free(q);
    }
    json_decref(points);
    network_free(&network);
    config_free(config);
}
END_TEST

static void add_kernel_checks(TCase *tests, int index)
{
    tcase_add_loop_test(tests, any_number_of_nodes, index, index + 1);
    tcase_add_loop_test(tests, any_number_of_factors, index, index + 1);
    tcase_add_loop_test(tests, dense_and_mostly_unobserved_networks, index, index + 1);
    tcase_add_loop_test(tests, far_in_the_tails, index, index + 1);
    tcase_add_loop_test(tests, link_matches_the_reference, index, index + 1);
    if (real_data_path("hoff.dat"))
        tcase_add_loop_test(tests, protein_points_match_the_reference, index, index + 1);
    else
        puts("skipped: protein_points_match_the_reference, as MMHMC_DATA has no hoff.dat");
}

#endif
