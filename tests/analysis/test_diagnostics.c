#include "analysis/chains/batches.h"
#include "analysis/chains/diagnostics.h"
#include "base/memory.h"
#include "base/random.h"
#include "support/support.h"

#include <math.h>
#include <stdlib.h>

/* Standard normal, with the autocorrelation time (1 + correlation) / (1 - correlation). */
static double *autoregression(uint64_t seed, size_t count, double correlation)
{
    struct random random = random_stream(seed, RANDOM_CHECK, 0, 0, 0);
    double *x = doubles_allocate(count);
    random_normals(&random, count, x);
    for (size_t t = 1; t < count; t++)
        x[t] = correlation * x[t - 1] + sqrt(1 - correlation * correlation) * x[t];
    return x;
}

START_TEST(sorting_and_folding_keep_places_with_values)
{
    const double values[] = {3, -0.0, 1e-310, -1e300, 0, 3, -2, INFINITY, -1e-310, 1 + 1e-15, 1};
    const size_t count = COUNT_OF(values);
    struct ranked items[COUNT_OF(values)], spare[COUNT_OF(values)];
    for (size_t i = 0; i < count; i++)
        items[i] = (struct ranked){values[i], i};
    sorting_order(items, spare, count);
    for (size_t i = 0; i < count; i++)
        ck_assert(items[i].value == values[items[i].place] &&
                  (i == 0 || items[i - 1].value <= items[i].value));
    sorting_fold(items, spare, count, 0.5);
    unsigned seen = 0;
    for (size_t i = 0; i < count; i++) {
        ck_assert(items[i].value == fabs(values[items[i].place] - 0.5) &&
                  (i == 0 || items[i - 1].value <= items[i].value));
        seen |= 1U << items[i].place;
    }
    ck_assert_uint_eq(seen, (1U << count) - 1);
}
END_TEST

static const double CORRELATIONS[] = {-0.5, 0, 0.9, 0.99};

/* Summing about 3 x time lags gives a relative variance of 4 x lags / count (Sokal). */
START_TEST(the_effective_size_of_an_autoregression_is_known)
{
    const size_t chains = 3, draws = 50001, count = chains * draws;
    const double correlation = CORRELATIONS[_i], time = (1 + correlation) / (1 - correlation);
    const double lags = 3 * fmax(time, 1 / time) / fmin(time, 1);
    double *x = autoregression(1, count, correlation);
    struct diagnoser diagnoser;
    ASSERT_OK(diagnoser_create(&diagnoser, chains, draws, &test_error));
    const struct diagnostics d = diagnoser_apply(&diagnoser, x);
    ck_assert_double_eq_tol(d.ess_bulk * time / count, 1, 4 * sqrt(4 * lags / count));
    ck_assert_double_eq_tol(d.mean, 0, 4 * d.mcse_mean);
    ck_assert_double_eq_tol(d.sd, 1, 4 * d.mcse_sd);
    diagnoser_free(&diagnoser);
    free(x);
}
END_TEST

START_TEST(diagnostics_begin_at_four_draws)
{
    const double x[] = {1, 5, 2, 8, 3, 9, 4, 7, 6};
    const size_t draws = (size_t)_i;
    struct diagnoser diagnoser;
    ASSERT_OK(diagnoser_create(&diagnoser, 1, draws, &test_error));
    const struct diagnostics d = diagnoser_apply(&diagnoser, x);
    ck_assert(d.least == 1 && isfinite(d.median));
    ck_assert(isfinite(d.ess_bulk + d.ess_tail + d.mcse_mean) == (draws >= 4));
    diagnoser_free(&diagnoser);
}
END_TEST

/* The slow part has 1% of the series's variance and 80% of its mean's. */
START_TEST(batches_find_a_faint_slow_part)
{
    const size_t length = 20011, runs = 100;
    double squares = 0;
    for (size_t run = 0; run < runs; run++) {
        double *fast = autoregression(2 * run, length, 0);
        double *slow = autoregression(2 * run + 1, length, 0.995);
        struct batches batches = {.length = length};
        for (size_t t = 0; t < length; t++)
            batches_add(&batches, t, 7 + fast[t] + 0.1 * slow[t]);
        squares += pow((batches_mean(&batches) - 7) / batches_error(&batches), 2);
        free(fast);
        free(slow);
    }
    ck_assert_double_eq_tol(squares / runs, 1, 4 * sqrt(2.0 / runs));
}
END_TEST

START_TEST(a_combination_takes_the_larger_of_two_errors)
{
    struct combination close = {0}, apart = {0};
    combination_add(&close, 10, 3, 100);
    combination_add(&close, 11, 4, 100);
    ck_assert_double_eq_tol(combination_error(&close), 2.5, 1e-12);
    combination_add(&apart, 0, 0.1, 300);
    combination_add(&apart, 4, 0.1, 100);
    ck_assert_double_eq_tol(apart.mean, 1, 1e-12);
    ck_assert_double_eq_tol(combination_error(&apart), sqrt(3), 1e-12);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, sorting_and_folding_keep_places_with_values);
    tcase_add_loop_test(tests, the_effective_size_of_an_autoregression_is_known, 0,
                        COUNT_OF(CORRELATIONS));
    tcase_add_loop_test(tests, diagnostics_begin_at_four_draws, 1, 10);
    tcase_add_test(tests, batches_find_a_faint_slow_part);
    tcase_add_test(tests, a_combination_takes_the_larger_of_two_errors);
}
