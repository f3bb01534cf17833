#include "base/memory.h"
#include "base/random.h"
#include "support/support.h"

#include <math.h>

/* Pearson's test, at 5 standard deviations of its statistic. */
static void assert_fits(size_t bins, const double *counts, const double *shares, double draws)
{
    double statistic = 0;
    for (size_t b = 0; b < bins; b++)
        statistic += pow(counts[b] - draws * shares[b], 2) / (draws * shares[b]);
    ck_assert_double_eq_tol(statistic, bins - 1, 5 * sqrt(2.0 * (bins - 1)));
}

/* The bins are narrower than the ziggurat's corners at the top, and reach into its tail. */
START_TEST(normals_have_the_normal_law)
{
    enum {
        BINS = 180,
        DRAWS = 20000000
    };
    const double width = 0.05, reach = width * BINS / 2;
    struct random random = random_stream(1, RANDOM_CHECK, 0, 0, 0);
    double counts[BINS] = {0}, shares[BINS], products = 0, last = 0, below = 0;
    for (size_t k = 0; k < DRAWS; k++) {
        const double x = random_normal(&random), place = (x + reach) / width;
        counts[place < 0 ? 0 : place < BINS ? (size_t)place : BINS - 1]++;
        products += x * last;
        last = x;
    }
    for (size_t b = 0; b < BINS; b++) {
        const double up_to = b + 1 < BINS ? erfc((reach - (b + 1) * width) * M_SQRT1_2) / 2 : 1;
        shares[b] = up_to - below;
        below = up_to;
    }
    assert_fits(BINS, counts, shares, DRAWS);
    ck_assert_double_lt(fabs(products), 5 * sqrt(DRAWS));
}
END_TEST

START_TEST(permutations_are_equally_likely)
{
    struct random random = random_stream(1, RANDOM_CHECK, 0, 0, 1);
    double counts[6] = {0}, shares[6];
    for (size_t k = 0; k < 60000; k++) {
        uint32_t order[3];
        random_permutation(&random, 3, order);
        counts[2 * order[0] + (order[1] < order[2])]++;
        shares[k % 6] = 1.0 / 6;
    }
    assert_fits(6, counts, shares, 60000);
}
END_TEST

START_TEST(every_part_of_a_name_changes_the_stream)
{
    struct random streams[] = {
        random_stream(1, RANDOM_START, 0, 0, 0), random_stream(2, RANDOM_START, 0, 0, 0),
        random_stream(1, RANDOM_FIELD, 0, 0, 0), random_stream(1, RANDOM_START, 1, 0, 0),
        random_stream(1, RANDOM_START, 0, 1, 0), random_stream(1, RANDOM_START, 0, 0, 1),
    };
    uint64_t seen[8 * COUNT_OF(streams)];
    for (size_t k = 0; k < COUNT_OF(seen); k++) {
        seen[k] = random_bits(&streams[k / 8]);
        for (size_t earlier = 0; earlier < k; earlier++)
            ck_assert(seen[earlier] != seen[k]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, normals_have_the_normal_law);
    tcase_add_test(tests, permutations_are_equally_likely);
    tcase_add_test(tests, every_part_of_a_name_changes_the_stream);
}
