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
static struct evaluation evaluate(int index, bool is_coarse, const struct design *design,
                                  const double *q)
{
    const struct kernel *kernel = kernel_under_test(index);
    const size_t size = design->at.size;
    struct evaluation result = {.gradient = doubles_allocate(size)};
    double *elsewhere = doubles_allocate(size);
    struct likelihood likelihood;
    ASSERT_OK(likelihood_create(&likelihood, kernel, design, &test_error));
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
static void assert_matches(struct evaluation found, struct evaluation exact,
                           const struct state_layout *at)
{
    const double terms = -exact.log_likelihood, n = at->nodes, total = fmin(terms, n * n / 2);
    const double *a = found.gradient, *b = exact.gradient;
    ck_assert_double_eq_tol(found.log_likelihood, exact.log_likelihood, 1e-10 * terms);
    assert_block_near(at->eigenvalues, a, b, 0);
    assert_block_near(at->factors, a + at->eigenvalues, b + at->eigenvalues, fmin(terms / n, n));
    for (size_t k = at->globals; k < at->locals; k++)
        assert_block_near(1, a + k, b + k, total);
    assert_block_near(at->local_count, a + at->locals, b + at->locals, 0);
    free(found.gradient);
    free(exact.gradient);
}

struct scene {
    size_t nodes, factors;
    double spread, intercept; /* of eta */
    double edges, unobserved; /* as shares of the pairs */
};

/* The kinds take turns, from that of pairs. The last node lacks them all, if it is unobserved. */
static struct covariate draw_covariate(size_t p, size_t n, bool lacks_last, struct random *random)
{
    struct covariate covariate = {COVARIATE_OF_PAIRS - p % 5, doubles_allocate(n * n)};
    double *x = covariate.values;
    for (size_t i = 0; i < n; i++) {
        const bool is_missing = lacks_last && i + 1 == n;
        if (covariate.kind == COVARIATE_OF_PAIRS)
            for (size_t j = 0; j < i; j++)
                x[i * n + j] = x[j * n + i] = is_missing ? NAN : 1 + random_normal(random);
        else if (covariate.kind == COVARIATE_SAME) /* one value, to single precision */
            x[i] = is_missing ? NAN : 1e12 + (double)random_below(random, 3);
        else
            x[i] = is_missing ? NAN : 0.5 + random_normal(random);
    }
    return covariate;
}

struct problem {
    struct design design;
    struct tie_rows rows;
    struct covariate covariates[MOST_COVARIATES];
    double *q;
};

static void problem_draw(struct problem *problem, struct scene scene, struct extensions extensions,
                         double gap)
{
    const struct state_layout at = state_layout_with(scene.nodes, scene.factors, extensions);
    const size_t n = at.nodes;
    const bool lacks_last = at.coefficient_count && scene.unobserved > 0;
    struct random random = random_stream(1, RANDOM_CHECK, n, at.factors, 0);
    ASSERT_OK(tie_rows_begin(&problem->rows, n, 0, &test_error));
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < i; j++) {
            const bool is_hidden =
                (i > 1 && random_uniform(&random) < scene.unobserved) || (lacks_last && i + 1 == n);
            int8_t level = is_hidden ? PAIR_UNOBSERVED : random_uniform(&random) < scene.edges;
            if (level == 1 && at.gap_count)
                level += random_below(&random, at.gap_count + 1);
            if (level)
                ASSERT_OK(tie_rows_add(&problem->rows, i, j, level, &test_error));
        }
    }
    ASSERT_OK(tie_rows_finish(&problem->rows, &test_error));
    double *q = problem->q = doubles_allocate(at.size);
    for (size_t k = 0; k < at.size; k++)
        q[k] = random_normal(&random) * (k < at.eigenvalues ? 1 / sqrt(n)
                                         : k < at.globals   ? scene.spread * n / sqrt(at.factors)
                                                            : 0.3);
    q[at.intercept] = scene.intercept;
    for (size_t k = at.gaps; k < at.locals; k++)
        q[k] = gap * exp(q[k]);
    for (size_t p = 0; p < at.coefficient_count; p++)
        problem->covariates[p] = draw_covariate(p, n, lacks_last, &random);
    problem->design =
        (struct design){.at = at, .covariates = problem->covariates, .rows = &problem->rows};
}

static void problem_free(struct problem *problem)
{
    for (size_t p = 0; p < problem->design.at.coefficient_count; p++)
        free(problem->covariates[p].values);
    free(problem->q);
    tie_rows_free(&problem->rows);
}

static struct evaluation evaluate_plainly(const struct problem *problem)
{
    const struct evaluation exact = {plain_log_likelihood(&problem->design, problem->q),
                                     doubles_allocate(problem->design.at.size)};
    plain_gradient(&problem->design, problem->q, exact.gradient);
    return exact;
}

/* Odd numbers of nodes try the coarse fit, and even ones the fine. */
static void compare_extended(int index, struct scene scene, struct extensions extensions,
                             double gap)
{
    struct problem problem;
    problem_draw(&problem, scene, extensions, gap);
    const struct state_layout *at = &problem.design.at;
    const struct evaluation exact = evaluate_plainly(&problem);
    const struct evaluation found = evaluate(index, at->nodes % 2, &problem.design, problem.q);
    /* A narrow gap's derivative is far above the others, and it is its log that moves. */
    for (size_t k = at->gaps; k < at->locals; k++) {
        found.gradient[k] *= fmin(problem.q[k], 1);
        exact.gradient[k] *= fmin(problem.q[k], 1);
    }
    assert_matches(found, exact, at);
    problem_free(&problem);
}

/* Of two nodes. */
static struct evaluation evaluate_pair(int index, bool is_coarse, struct state_layout at,
                                       int8_t level, const double *q)
{
    struct tie_rows rows;
    ASSERT_OK(tie_rows_from_matrix(&rows, 2, (int8_t[]){0, level, level, 0}, 0, &test_error));
    const struct evaluation found =
        evaluate(index, is_coarse, &(struct design){.at = at, .rows = &rows}, q);
    tie_rows_free(&rows);
    return found;
}

static void compare_with_plain(int index, struct scene scene)
{
    compare_extended(index, scene, (struct extensions){0}, 0);
}

START_TEST(covariates_and_node_effects)
{
    for (size_t count = 0; count <= 6; count++)
        compare_extended(_i, (struct scene){30 + count, count % 3, 0.7, -1, 0.2, 0.1 * (count % 2)},
                         (struct extensions){count, 0, count % 3 != 1}, 0);
    compare_extended(_i, (struct scene){STRIP_COLUMNS + 19, 2, 0.7, -2, 0.05, 0.1},
                     (struct extensions){5, 3, true}, 0.5);
}
END_TEST

START_TEST(ordinal_ties)
{
    const double gaps[] = {1e-7, 2e-3, 0.02, 0.1, 1, 7};
    for (size_t k = 0; k < COUNT_OF(gaps); k++) {
        compare_extended(_i, (struct scene){40 + k, 2, 0.7, -0.5, 0.4, 0.1},
                         (struct extensions){0, 1, false}, gaps[k]);
        compare_extended(_i, (struct scene){41 + k, 1, 1, 1, 0.9, 0},
                         (struct extensions){0, MAX_LEVELS - 2, false}, gaps[k]);
        compare_extended(_i, (struct scene){30, 3, 30, 0, 0.5, 0}, (struct extensions){0, 4, false},
                         gaps[k]);
    }
    compare_extended(_i, (struct scene){STRIP_COLUMNS + 9, 1, 0.5, 1, 1, 0},
                     (struct extensions){0, 2, false}, 0.7);
}
END_TEST

/* The tie of a middle level, against the integral of the density by Simpson's rule. */
START_TEST(an_interval_has_its_probability)
{
    for (double width = 1e-9; width < 5; width *= 3.1) {
        for (double eta = -12; eta < 12; eta += 0.47) {
            const int steps = 2000;
            double mass = 0, moment = 0;
            for (int k = 0; k <= steps; k++) {
                const double x = width * k / steps - eta, weight = k % steps ? 2 + 2 * (k % 2) : 1;
                mass += weight * exp(probit_log_density(x));
                moment += weight * x * exp(probit_log_density(x));
            }
            const struct state_layout at = state_layout_with(2, 0, (struct extensions){.gaps = 1});
            const struct evaluation found = evaluate_pair(_i, true, at, 1, (double[]){eta, width});
            const double probability = mass * width / (3 * steps);
            const double top = width * exp(probit_log_density(width - eta)) / probability;
            ck_assert_double_eq_tol(found.log_likelihood, log(probability), 3e-9);
            ck_assert_double_eq_tol(found.gradient[0], moment / mass, 2e-3 * (1 + fabs(eta)));
            ck_assert_double_eq_tol(width * found.gradient[1], top, 2e-3 * (1 + top));
            free(found.gradient);
        }
    }
}
END_TEST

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
        const struct state_layout at = state_layout_with(2, 1, (struct extensions){0});
        const struct evaluation found = evaluate_pair(index, is_coarse, at, edge, q);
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
    const struct design design = {.at = state_layout_with(230, 3, (struct extensions){0}),
                                  .rows = &network.rows};
    json_t *points = reference_load("protein_points.json"), *point;
    const char *name;
    json_object_foreach(points, name, point)
    {
        size_t size;
        double *q = reference_numbers(json_object_get(point, "q"), &size);
        assert_matches(evaluate(_i, true, &design, q), protein_likelihood(point, q), &design.at);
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
    tcase_add_loop_test(tests, covariates_and_node_effects, index, index + 1);
    tcase_add_loop_test(tests, ordinal_ties, index, index + 1);
    tcase_add_loop_test(tests, an_interval_has_its_probability, index, index + 1);
    tcase_add_loop_test(tests, link_matches_the_reference, index, index + 1);
    if (real_data_path("hoff.dat"))
        tcase_add_loop_test(tests, protein_points_match_the_reference, index, index + 1);
    else
        puts("skipped: protein_points_match_the_reference, as MMHMC_DATA has no hoff.dat");
}

#endif
