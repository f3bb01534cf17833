/* A run's whole life in one process, which the sanitizers can follow. */
#include "run/inspect.h"
#include "run/run.h"
#include "run/team.h"
#include "support/support.h"
#include "trace/assemble.h"
#include "trace/lock.h"
#include "trace/snapshot.h"

#include <hdf5_hl.h>
#include <math.h>
#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    SIZE = 40, /* a large variable */
    DRAWS = 400,
    KEPT = 2 * ((DRAWS + 2) / 3) * 3 * SIZE, /* ladders, thinned draws, rungs */
};

static struct path folder, output;

static void make_folder(void)
{
    folder = path_format("/tmp/mmhmc-test-XXXXXX");
    ck_assert_ptr_nonnull(mkdtemp(folder.text));
    output = path_format("%s/out.h5", folder.text);
}

static void remove_folder(void)
{
    unlink(output.text);
    ck_assert_msg(rmdir(folder.text) == 0, "something was left behind in %s", folder.text);
}

static bool always(void *context)
{
    (void)context;
    return true;
}

/* No draws stand for `auto`, with a target out of reach. */
static enum status sample(enum run_mode mode, size_t draws, bool (*should_stop)(void *))
{
    struct text yaml = {0};
    text_append(&yaml, "model: {name: matrix_bingham_vmf, C: [[1, 2]");
    for (int row = 1; row < SIZE / 2; row++)
        text_append(&yaml, ", [0, %d]", row % 3);
    text_append(&yaml, "]}\nsampler: {steps: 2}\ntempering: {temperatures: 3, ladders: 2}\n"
                       "run: {warmup: 20, thin_tempered: 3, ");
    text_append(&yaml, draws ? "draws: %zu}" : "draws: auto, max_draws: %zu, target_ess: 1e5}",
                draws ? draws : DRAWS);
    struct run_request request = {.output = output.text, .mode = mode, .should_stop = should_stop};
    struct cluster *cluster = NULL;
    struct run_outcome outcome;
    ASSERT_OK(config_parse(&request.config, text_string(&yaml), "test", ".", &test_error));
    ASSERT_OK(cluster_open(&cluster, &test_error));
    const enum status status = run_execute(&request, cluster, &outcome, &test_error);
    cluster_close(cluster);
    config_free(request.config);
    text_free(&yaml);
    return status;
}

static void read_tempered(const char *path, double *values)
{
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    ck_assert(H5LTread_dataset_double(file, "tempered/X", values) >= 0);
    H5Fclose(file);
}

START_TEST(stops_and_an_extension_change_no_draw)
{
    static double expected[KEPT], found[KEPT];
    ASSERT_OK(sample(RUN_NEW, DRAWS, NULL));
    read_tempered(output.text, expected);
    ck_assert(expected[KEPT - 1] != 0);

    ck_assert_int_eq(sample(RUN_FORCE, 10, always), STATUS_STOPPED);
    ASSERT_OK(sample(RUN_RESUME, 10, NULL));
    ck_assert_int_eq(sample(RUN_RESUME, DRAWS, always), STATUS_STOPPED);
    struct snapshot snapshot;
    ASSERT_OK(snapshot_take(&snapshot, output.text, &test_error));
    ck_assert(snapshot.is_temporary);
    read_tempered(snapshot.path, found);
    ck_assert_mem_eq(found, expected, sizeof(double) * 4 * 3 * SIZE);
    snapshot_free(&snapshot);

    ASSERT_OK(sample(RUN_RESUME, DRAWS, NULL));
    read_tempered(output.text, found);
    ck_assert_mem_eq(found, expected, sizeof found);
}
END_TEST

START_TEST(reviews_change_no_draw)
{
    static double expected[KEPT], found[KEPT];
    ASSERT_OK(sample(RUN_NEW, DRAWS, NULL));
    read_tempered(output.text, expected);
    ASSERT_OK(sample(RUN_FORCE, 0, NULL));
    read_tempered(output.text, found);
    ck_assert_mem_eq(found, expected, sizeof found);
}
END_TEST

START_TEST(a_check_whose_time_has_gone_takes_no_further_point_and_says_so)
{
    struct config *config;
    struct plan plan;
    struct text report = {0};
    ASSERT_OK(config_parse(&config, "model: {name: torus, major_radius: 2, minor_radius: 1}",
                           "test", ".", &test_error));
    ASSERT_OK(plan_create(&plan, config, NULL, 1, NULL, &test_error));
    ASSERT_OK(inspect_model(&plan, _i ? INFINITY : 0, &report, &test_error));
    ck_assert(strstr(text_string(&report), _i ? "at 3 points" : "at 1 point,"));
    text_free(&report);
    plan_free(&plan);
    config_free(config);
}
END_TEST

START_TEST(teams_are_as_many_as_costs_no_time)
{
    ck_assert_uint_eq(team_count(64, 12, 768), 64);
    ck_assert_uint_eq(team_count(4, 12, 1000), 4); /* most ranks are idle */
    ck_assert_uint_eq(team_count(12, 5, 4), 4);
    ck_assert_uint_eq(team_count(3, 12, 20), 3); /* two rungs at most, as in one team */
    ck_assert_uint_eq(team_count(2, 12, 3), 1);  /* else a rank would have 12 rungs, not 8 */
    ck_assert_uint_eq(team_count(6, 12, 4), 2);
    ck_assert_uint_eq(team_count(1, 12, 12), 1);
}
END_TEST

START_TEST(a_lock_excludes_its_own_process_too)
{
    const struct folder place = folder_of(output.text);
    struct text notes = {0};
    int lock = -1;
    ASSERT_OK(lock_acquire(&lock, &place, 0, &notes, &test_error));
    ASSERT_REFUSED(sample(RUN_NEW, 1, NULL), "in use by another job");
    lock_release(lock, &place);
    ASSERT_OK(sample(RUN_NEW, 1, NULL));
}
END_TEST

START_TEST(mpi_is_not_started_without_a_launcher)
{
    ASSERT_OK(sample(RUN_NEW, 1, NULL));
    int is_initialised = 1;
    MPI_Initialized(&is_initialised);
    ck_assert(!is_initialised);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, make_folder, remove_folder);
    tcase_add_test(tests, stops_and_an_extension_change_no_draw);
    tcase_add_test(tests, reviews_change_no_draw);
    tcase_add_loop_test(tests, a_check_whose_time_has_gone_takes_no_further_point_and_says_so, 0,
                        2);
    tcase_add_test(tests, teams_are_as_many_as_costs_no_time);
    tcase_add_test(tests, a_lock_excludes_its_own_process_too);
    tcase_add_test(tests, mpi_is_not_started_without_a_launcher);
}
