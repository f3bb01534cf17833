/* What every kernel must do on a large sparse network, and on several threads. */
#ifndef TESTS_MODEL_EIGENMODEL_SERIES_CHECKS_H
#define TESTS_MODEL_EIGENMODEL_SERIES_CHECKS_H

#include "models/eigenmodel/kernel_checks.h"

#include <string.h>

/* Most nodes shrink to leaves, and every so many become hubs. */
static void draw_hubs(struct problem *problem, struct scene scene, struct extensions extensions)
{
    problem_draw(problem, scene, extensions, 0.5);
    const struct state_layout *at = &problem->design.at;
    for (size_t k = 0; k < at->eigenvalues; k++)
        problem->q[k] *= k % at->nodes % 23 ? 0.3 : 2;
    for (size_t i = 0; i < at->local_count; i++)
        problem->q[at->locals + i] = problem->q[at->locals + i] * (i % 29 ? 0.3 : 2) - 0.4;
}

/* With a series that is taken whatever it costs. */
static void create_eager(struct likelihood *likelihood, int index, const struct design *design)
{
    ASSERT_OK(likelihood_create(likelihood, kernel_under_test(index), design, &test_error));
    ck_assert_ptr_nonnull(likelihood->series);
    likelihood->series->most_cost = INFINITY;
}

static struct evaluation evaluate_with(const struct likelihood *likelihood, const double *q)
{
    const struct evaluation found = {likelihood->kernel->log_likelihood(likelihood, q),
                                     doubles_allocate(likelihood->at.size)};
    likelihood->kernel->gradient(likelihood, q, found.gradient);
    return found;
}

/* The last evaluation must have summed some pairs by the series, and visited some. */
static void assert_both_ways_taken(struct series *series)
{
    ck_assert_uint_gt(series->stairs.near_groups, 1);
    ck_assert_double_gt(series->stairs.far_pairs, 0);
    ck_assert_uint_gt(series->monomials, 0);
    series->monomials = 0;
}

/* Entry by entry, so that one pair that is dropped or counted twice shows. A W is in error by at
 * most the fine fit's or the series' tolerance, and a node sums n of them. */
static void compare_series(int index, const struct problem *problem)
{
    const struct state_layout *at = &problem->design.at;
    const double *q = problem->q, n = at->nodes, error = 4e-5;
    const struct evaluation exact = evaluate_plainly(problem);
    struct likelihood likelihood;
    create_eager(&likelihood, index, &problem->design);
    ck_assert_double_eq_tol(likelihood.kernel->log_likelihood(&likelihood, q), exact.log_likelihood,
                            -1e-10 * exact.log_likelihood);
    assert_both_ways_taken(likelihood.series);
    double *found = doubles_allocate(at->size);
    likelihood.kernel->gradient(&likelihood, q, found);
    assert_both_ways_taken(likelihood.series);
    for (size_t r = 0; r < at->factors; r++) {
        double size = 0;
        for (size_t k = r * at->nodes; k < (r + 1) * at->nodes; k++)
            size += fabs(q[k]);
        for (size_t k = r * at->nodes; k < (r + 1) * at->nodes; k++)
            ck_assert_double_le(fabs(found[k] - exact.gradient[k]),
                                error * size * fabs(q[at->eigenvalues + r]));
        const size_t k = at->eigenvalues + r;
        ck_assert_double_eq_tol(found[k], exact.gradient[k], error * size * size / 2);
    }
    for (size_t k = at->globals; k < at->size; k++)
        ck_assert_double_eq_tol(found[k], exact.gradient[k],
                                error * n * (k < at->locals ? n / 2 : 1));
    likelihood_free(&likelihood);
    free(exact.gradient);
    free(found);
}

START_TEST(the_series_matches_at_any_rank)
{
    for (size_t factors = 0; factors <= MOST_VARIABLES; factors++) {
        for (int has_effects = !factors; has_effects <= (factors < 4); has_effects++) {
            struct problem problem;
            draw_hubs(&problem, (struct scene){640 + 7 * factors, factors, 1, -2, 0.004, 0.002},
                      (struct extensions){0, factors % 2 * 2, has_effects});
            compare_series(_i, &problem);
            problem_free(&problem);
        }
    }
}
END_TEST

START_TEST(the_series_takes_an_eigenvalue_of_zero_and_any_intercept)
{
    struct problem problem;
    draw_hubs(&problem, (struct scene){705, 3, 1.5, -3, 0.015, 0.005}, (struct extensions){0});
    problem.q[problem.design.at.eigenvalues + 1] = 0;
    const double intercepts[] = {-7, -3, 0};
    for (size_t k = 0; k < COUNT_OF(intercepts); k++) {
        problem.q[problem.design.at.intercept] = intercepts[k];
        compare_series(_i, &problem);
    }
    problem_free(&problem);
}
END_TEST

/* All the products are within reach, but high powers would leave the range of a float. */
START_TEST(the_series_takes_a_huge_node_among_tiny_ones)
{
    struct problem problem;
    draw_hubs(&problem, (struct scene){705, 2, 1, -2, 0.004, 0.002}, (struct extensions){0});
    const struct state_layout *at = &problem.design.at;
    for (size_t k = 0; k < at->eigenvalues; k++)
        problem.q[k] *= 1e-3;
    problem.q[300] = 100 / sqrt(fabs(problem.q[at->eigenvalues]));
    compare_series(_i, &problem);
    struct likelihood likelihood;
    create_eager(&likelihood, _i, &problem.design);
    struct staircase *stairs = &likelihood.series->stairs;
    ck_assert(series_plan_force(likelihood.series, problem.q));
    staircase_cut(stairs, 4);
    ck_assert_uint_eq(stairs->near_groups, stairs->group_count - 1);
    likelihood_free(&likelihood);
    problem_free(&problem);
}
END_TEST

/* The term that an unobserved pair would have is 1e9 times the whole, so it must never be added. */
START_TEST(an_unobserved_pair_may_be_far_in_the_tail)
{
    struct problem problem;
    problem_draw(&problem, (struct scene){640, 1, 1, -2, 0.004, 0.002}, (struct extensions){0}, 0);
    const struct tie_rows *rows = &problem.rows;
    size_t i = 0;
    while (rows->starts[i] == rows->starts[i + 1] || rows->levels[rows->starts[i]] > 0)
        i++;
    memset(problem.q, 0, 640 * sizeof *problem.q);
    problem.q[i] = problem.q[rows->partners[rows->starts[i]]] = M_SQRT1_2;
    problem.q[problem.design.at.eigenvalues] = 1e7;
    struct likelihood likelihood;
    create_eager(&likelihood, _i, &problem.design);
    const double exact = plain_log_likelihood(&problem.design, problem.q);
    ck_assert_double_eq_tol(likelihood.kernel->log_likelihood(&likelihood, problem.q), exact,
                            -1e-10 * exact);
    likelihood_free(&likelihood);
    problem_free(&problem);
}
END_TEST

static void assert_identical(struct evaluation first, struct evaluation second, size_t size)
{
    ck_assert_double_eq(first.log_likelihood, second.log_likelihood);
    ck_assert_mem_eq(first.gradient, second.gradient, size * sizeof(double));
    free(second.gradient);
}

/* Other points, at which the series is cut elsewhere or is not taken, come in between. */
START_TEST(the_series_depends_on_the_position_alone)
{
    struct problem problem;
    draw_hubs(&problem, (struct scene){700, 2, 1, -2, 0.004, 0.002},
              (struct extensions){0, 1, true});
    const size_t size = problem.design.at.size;
    struct likelihood likelihood;
    create_eager(&likelihood, _i, &problem.design);
    const struct evaluation first = evaluate_with(&likelihood, problem.q);
    const double factors[] = {0.1, 1.5, 100, NAN};
    double *elsewhere = doubles_allocate(size);
    for (size_t f = 0; f < COUNT_OF(factors); f++) {
        for (size_t k = 0; k < size; k++)
            elsewhere[k] = factors[f] * problem.q[k];
        const struct evaluation other = evaluate_with(&likelihood, elsewhere);
        ck_assert(isnan(other.log_likelihood) == isnan(factors[f]));
        free(other.gradient);
        assert_identical(first, evaluate_with(&likelihood, problem.q), size);
    }
    free(elsewhere);
    free(first.gradient);
    likelihood_free(&likelihood);
    problem_free(&problem);
}
END_TEST

/* By the series, and with a covariate by all pairs. */
START_TEST(threads_change_no_bit)
{
    for (size_t covariates = 0; covariates < 2; covariates++) {
        struct problem problem;
        draw_hubs(&problem, (struct scene){900, 2, 20, -2, 0.01, 0.005},
                  (struct extensions){covariates, 1, true});
        struct evaluation first;
        for (size_t threads = 1; threads <= 3; threads++) {
            struct likelihood likelihood;
            ASSERT_OK(threads_set_count(threads, &test_error));
            if (covariates)
                ASSERT_OK(likelihood_create(&likelihood, kernel_under_test(_i), &problem.design,
                                            &test_error));
            else
                create_eager(&likelihood, _i, &problem.design);
            const struct evaluation found = evaluate_with(&likelihood, problem.q);
            const struct series *series = likelihood.series;
            ck_assert_uint_gt((series ? &series->far : &likelihood.tiling.whole)->part_count, 1);
            if (threads == 1)
                first = found;
            else
                assert_identical(first, found, problem.design.at.size);
            likelihood_free(&likelihood);
        }
        ASSERT_OK(threads_set_count(1, &test_error));
        assert_matches(first, evaluate_plainly(&problem), &problem.design.at);
        problem_free(&problem);
    }
}
END_TEST

static void add_series_checks(TCase *tests, int index)
{
    tcase_add_loop_test(tests, the_series_matches_at_any_rank, index, index + 1);
    tcase_add_loop_test(tests, the_series_takes_an_eigenvalue_of_zero_and_any_intercept, index,
                        index + 1);
    tcase_add_loop_test(tests, the_series_takes_a_huge_node_among_tiny_ones, index, index + 1);
    tcase_add_loop_test(tests, an_unobserved_pair_may_be_far_in_the_tail, index, index + 1);
    tcase_add_loop_test(tests, the_series_depends_on_the_position_alone, index, index + 1);
    if (threads_set_count(2, &test_error) == STATUS_OK &&
        threads_set_count(1, &test_error) == STATUS_OK)
        tcase_add_loop_test(tests, threads_change_no_bit, index, index + 1);
    else
        puts("skipped: threads_change_no_bit, as the build has no OpenMP");
}

#endif
