#include "mmhmc/mmhmc.h"
#include "support/support.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SHORT_RUN "{run: {warmup: 50, draws: 200}, tempering: {ladders: 2}}"

struct counter {
    struct mmhmc *sampler;
    size_t calls, stop_at;
    double slope;
};

static char folder[64], first[96], second[96];

static void make_folder(void)
{
    snprintf(folder, sizeof folder, "/tmp/mmhmc-library-XXXXXX");
    ck_assert_ptr_nonnull(mkdtemp(folder));
    snprintf(first, sizeof first, "%s/first.h5", folder);
    snprintf(second, sizeof second, "%s/second.h5", folder);
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *walk)
{
    (void)about, (void)kind, (void)walk;
    return remove(path);
}

static void remove_folder(void)
{
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static int create(struct mmhmc_setup *setup, void **data)
{
    (void)data;
    return setup->add_block(setup, &(struct mmhmc_block){"x", MMHMC_SPHERE, .rows = 3});
}

static double log_likelihood(void *data, const double *q, double *gradient)
{
    struct counter *counter = data;
    if (++counter->calls == counter->stop_at)
        mmhmc_stop(counter->sampler);
    if (gradient)
        gradient[0] = counter->slope;
    return 2 * q[0];
}

static const struct mmhmc_model model = {MMHMC_MODEL_VERSION, .create = create,
                                         .log_likelihood = log_likelihood};

static void assert_says(const struct mmhmc *sampler, const char *words)
{
    ck_assert_msg(strstr(mmhmc_message(sampler), words), "%s", mmhmc_message(sampler));
}

START_TEST(a_stopped_run_resumes_to_the_same_draws)
{
    struct counter plain = {.slope = 2}, stopping = {.slope = 2, .stop_at = 1};
    plain.sampler = mmhmc_create(&model, &plain);
    stopping.sampler = mmhmc_create(&model, &stopping);
    ck_assert_int_eq(mmhmc_run(plain.sampler, SHORT_RUN, first, MMHMC_NEW), MMHMC_OK);
    ck_assert_int_eq(mmhmc_run(stopping.sampler, SHORT_RUN, second, MMHMC_NEW), MMHMC_STOPPED);
    ck_assert_int_eq(mmhmc_run(stopping.sampler, SHORT_RUN, second, MMHMC_RESUME), MMHMC_OK);

    struct mmhmc_matrix whole, resumed;
    ck_assert_int_eq(mmhmc_read(plain.sampler, first, "x", &whole), MMHMC_OK);
    ck_assert_int_eq(mmhmc_read(stopping.sampler, second, "x", &resumed), MMHMC_OK);
    ck_assert(whole.rows == 400 && whole.columns == 3 && resumed.rows == 400);
    ck_assert_mem_eq(whole.values, resumed.values, 1200 * sizeof(double));
    mmhmc_free(plain.sampler);
    mmhmc_free(stopping.sampler);
}
END_TEST

START_TEST(the_config_can_name_a_built_in_model)
{
    const char *torus = "model: {name: torus, major_radius: 2, minor_radius: 1}\n"
                        "run: {warmup: 20, draws: 10}\n";
    struct mmhmc *sampler = mmhmc_create(NULL, NULL);
    struct mmhmc_matrix draws;
    ck_assert_int_eq(mmhmc_run(sampler, torus, first, MMHMC_NEW), MMHMC_OK);
    assert_says(sampler, "torus");
    ck_assert_int_eq(mmhmc_run(sampler, torus, first, MMHMC_NEW), MMHMC_BAD_INPUT);
    ck_assert_int_eq(mmhmc_run(sampler, torus, first, MMHMC_FORCE), MMHMC_OK);
    ck_assert_int_eq(mmhmc_read(sampler, first, "y", &draws), MMHMC_BAD_INPUT);
    assert_says(sampler, "no variable 'y'; it has: x");
    ck_assert_int_eq(mmhmc_read(sampler, second, "x", &draws), MMHMC_BAD_INPUT);
    ck_assert_int_eq(mmhmc_run(sampler, NULL, second, MMHMC_NEW), MMHMC_BAD_INPUT);
    assert_says(sampler, "model.name");
    mmhmc_free(sampler);
}
END_TEST

START_TEST(check_reports_or_refuses)
{
    struct counter counter = {.slope = 2};
    struct mmhmc *sampler = mmhmc_create(&model, &counter);
    ck_assert_int_eq(mmhmc_check(sampler, "run: {drawz: 1}"), MMHMC_BAD_INPUT);
    assert_says(sampler, "run.draws");
    ck_assert_int_eq(mmhmc_check(sampler, NULL), MMHMC_OK);
    assert_says(sampler, "gradients agree");
    counter.slope = 1;
    ck_assert_int_eq(mmhmc_check(sampler, NULL), MMHMC_BAD_INPUT);
    assert_says(sampler, "wrong at x[0]");
    mmhmc_free(sampler);
    mmhmc_free(NULL);
    ck_assert_str_eq(mmhmc_version(), MMHMC_VERSION);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, make_folder, remove_folder);
    tcase_add_test(tests, a_stopped_run_resumes_to_the_same_draws);
    tcase_add_test(tests, the_config_can_name_a_built_in_model);
    tcase_add_test(tests, check_reports_or_refuses);
}
