#include "base/memory.h"
#include "support/models.h"
#include "support/support.h"
#include "tempering/ladder.h"
#include "tempering/mode_search.h"
#include "tempering/partition.h"
#include "tempering/schedule.h"

#include <math.h>

#define SPHERE "name: bingham_vmf, A: [[0, 0], [0, 0]], b: [1, 0]"

START_TEST(windows_cover_any_warm_up_and_keep_the_tasks_that_come_once)
{
    for (size_t warmup = 1; warmup <= 3000; warmup++) {
        const struct ensemble_settings settings = {
            .warmup = warmup, .rungs = _i ? 8 : 1, .path = _i == 2 ? PATH_REFERENCE : PATH_POWER};
        const struct schedule schedule = schedule_make(&settings);
        size_t done = 0, explorations = 0, choices = 0;
        for (size_t i = 0; i < schedule.count; i++) {
            const struct window *window = &schedule.windows[i];
            done += window->length;
            if (window->length == 0 || schedule_find(&schedule, done) != window)
                ck_abort_msg("window %zu of %zu scans", i, warmup);
            explorations += (window->tasks & END_EXPLORATION) != 0;
            choices += (window->tasks & CHOOSE_FIELDS) != 0;
        }
        ck_assert(done == warmup && explorations == (_i == 2) && (choices == 1 || warmup == 1));
    }
}
END_TEST

START_TEST(ranks_get_runs_of_nearly_equal_cost)
{
    const double costs[] = {9, 1, 1, 1, 6, 3, 3, 3};
    size_t first[12];
    partition_slots(8, costs, 3, first);
    ck_assert(first[0] == 0 && first[1] == 1 && first[2] == 5 && first[3] == 8);
    partition_slots(8, costs, 11, first);
    for (size_t rank = 0; rank <= 11; rank++)
        ck_assert_uint_eq(first[rank], rank < 8 ? rank : 8);
}
END_TEST

static void open_table(struct slot_table *table, const struct model *model, size_t rungs)
{
    static const struct sampler_settings sampler = {0};
    ASSERT_OK(slot_table_create(table, &sampler, &model->space, 1, rungs, 0, &test_error));
    for (size_t rung = 0; rung < rungs; rung++) {
        const struct row row = slot_table_row(table, rung);
        row.head->beta = ladder_first_beta(rung, rungs, 0.01);
        row.tuning->step_size = row.tuning->steps = row.tuning->blocks[0] = 1;
        row.q[0] = (double)rung;
    }
}

/* A Gaussian in d dimensions has V of mean d / (2 beta) and spread sqrt(d / 2) / beta, so its
 * barrier is even in log beta. The first guess is so poor that its hot gaps reject every swap. */
START_TEST(a_gaussians_ladder_becomes_geometric)
{
    const double d = 200;
    const size_t rungs = 24;
    struct model model;
    struct slot_table table, spaced;
    ASSERT_OK(model_from(&model, NULL, SPHERE));
    open_table(&table, &model, rungs);
    for (int round = 0; round < 4; round++) {
        for (size_t rung = 0; rung < rungs; rung++) {
            struct row_head *head = slot_table_row(&table, rung).head;
            const double next = slot_table_row(&table, rung + (rung + 1 < rungs)).head->beta;
            head->term_sum = d / (2 * head->beta);
            head->rejection_sum = erf(sqrt(d / 2) * log(head->beta / next) / 2);
            head->swaps_tried = 1;
        }
        if (round == 3)
            break;
        open_table(&spaced, &model, rungs);
        ladder_space(&table, &spaced, 0, 1, false);
        slot_table_free(&table);
        table = spaced;
    }
    ck_assert_double_eq_tol(ladder_barrier(&table, 0, 1), sqrt(d / 2 / M_PI) * log(100), 0.05);
    for (size_t rung = 0; rung < rungs; rung++)
        ck_assert_double_eq_tol(log(slot_table_row(&table, rung).head->beta),
                                log(0.01) * (double)rung / (double)(rungs - 1), 0.01);
    slot_table_free(&table);
    model_free(&model);
}
END_TEST

START_TEST(explorers_in_poor_modes_give_way_to_the_leaders)
{
    const double potentials[] = {90, 52, INFINITY, 50, 75}, kept[] = {3, 1, 3, 1, 3};
    struct model model;
    struct slot_table table;
    ASSERT_OK(model_from(&model, NULL, SPHERE));
    open_table(&table, &model, COUNT_OF(potentials));
    for (size_t rung = 0; rung < table.rungs; rung++)
        slot_table_row(&table, rung).head->term_sum = 100 * potentials[rung];
    ck_assert_uint_eq(mode_search_sort(&table, 0, 100), 2);
    mode_search_spread(&table, 0, 2);
    for (size_t rung = 0; rung < table.rungs; rung++)
        ck_assert_double_eq(slot_table_row(&table, rung).q[0], kept[rung]);
    slot_table_free(&table);
    model_free(&model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, windows_cover_any_warm_up_and_keep_the_tasks_that_come_once, 0, 3);
    tcase_add_test(tests, ranks_get_runs_of_nearly_equal_cost);
    tcase_add_test(tests, a_gaussians_ladder_becomes_geometric);
    tcase_add_test(tests, explorers_in_poor_modes_give_way_to_the_leaders);
}
