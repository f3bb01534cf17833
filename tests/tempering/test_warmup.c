#include "base/memory.h"
#include "support/models.h"
#include "support/support.h"
#include "tempering/ladder.h"
#include "tempering/partition.h"
#include "tempering/schedule.h"
#include "tempering/warmup_review.h"

#include <math.h>

#define SPHERE "name: bingham_vmf, A: [[0, 0], [0, 0]], b: [1, 0]"

START_TEST(windows_cover_any_warm_up_and_keep_the_tasks_that_come_once)
{
    for (size_t warmup = 1; warmup <= 3000; warmup++) {
        const struct ensemble_settings settings = {.rungs = _i ? 8 : 1};
        const struct schedule schedule = schedule_make(&settings, 70, warmup);
        size_t done = 0, reviews = 0, choices = 0;
        for (size_t i = 0; i < schedule.count; i++) {
            const struct window *window = &schedule.windows[i];
            if (window->length == 0 || schedule_find(&schedule, 70 + done) != window)
                ck_abort_msg("window %zu of %zu scans", i, warmup);
            done += window->length;
            reviews += (window->tasks & REVIEW) != 0;
            choices += (window->tasks & CHOOSE_FIELDS) != 0;
        }
        ck_assert(done == warmup && !schedule_find(&schedule, 70 + done));
        ck_assert((reviews == 1 || warmup < 400) && (choices == 1 || warmup == 1));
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
            head->swaps_tried = head->scans_summed = 1;
        }
        if (round == 3)
            break;
        open_table(&spaced, &model, rungs);
        ladder_space(&table, &spaced, 0, false);
        slot_table_free(&table);
        table = spaced;
    }
    ck_assert_double_eq_tol(ladder_barrier(&table, 0), sqrt(d / 2 / M_PI) * log(100), 0.05);
    for (size_t rung = 0; rung < rungs; rung++)
        ck_assert_double_eq_tol(log(slot_table_row(&table, rung).head->beta),
                                log(0.01) * (double)rung / (double)(rungs - 1), 0.01);
    slot_table_free(&table);
    model_free(&model);
}
END_TEST

START_TEST(a_review_finds_drift_strays_and_light_or_failed_modes)
{
    struct model model;
    struct slot_table table;
    struct ledger ledger;
    ASSERT_OK(model_from(&model, NULL, SPHERE));
    open_table(&table, &model, 3);
    const struct ensemble_settings settings = {.rungs = 3};
    const struct search_plan plan = {.model = &model, .sampler = table.sampler};
    ASSERT_OK(ledger_create(&ledger, &plan, 0, 0, &test_error));
    ASSERT_OK(ledger_set_mode_count(&ledger, 3, &test_error));
    const double shares[] = {0.7, 0.29, 0.01};
    for (size_t k = 0; k < 3; k++) {
        *ledger_mode(&ledger, k).head = (struct mode_head){.share = shares[k], .weight = 0.3};
        *slot_table_row(&table, k).head = (struct row_head){
            .scans_summed = 100, .mode_sums = {5, 70, 25}, .potential_square_sum = 400};
    }
    struct warmup_review review = warmup_review(&table, &settings, &ledger, PATH_MODES);
    ck_assert(!review.is_drifting && !review.has_failed_mode && !review.has_strays);

    slot_table_row(&table, 1).head->mode_sums[2] = 0;
    struct row_head *coldest = slot_table_row(&table, 0).head;
    coldest->mode_sums[0] = 60;
    coldest->potential_sum = -180;
    review = warmup_review(&table, &settings, &ledger, PATH_MODES);
    ck_assert(review.is_drifting && review.has_strays);
    ck_assert(!review.failed[0] && review.failed[1] && !review.failed[2]);

    /* Without strays, a mode that no replica crossed is light, unless it keeps those planted. */
    coldest->mode_sums[0] = 5;
    review = warmup_review(&table, &settings, &ledger, PATH_MODES);
    ck_assert(review.is_light[1] && !review.failed[1] && !review.is_light[0]);
    warmup_review_count(&table, &ledger);
    ck_assert_double_eq_tol(ledger_mode(&ledger, 1).head->held, 25, 1e-12);
    review = warmup_review(&table, &settings, &ledger, PATH_MODES);
    ck_assert(!review.is_light[1] && review.failed[1]);
    ledger_free(&ledger);
    slot_table_free(&table);
    model_free(&model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, windows_cover_any_warm_up_and_keep_the_tasks_that_come_once, 0, 2);
    tcase_add_test(tests, ranks_get_runs_of_nearly_equal_cost);
    tcase_add_test(tests, a_gaussians_ladder_becomes_geometric);
    tcase_add_test(tests, a_review_finds_drift_strays_and_light_or_failed_modes);
}
