#include "support/support.h"
#include "trace/checkpoint.h"
#include "trace/disk.h"

#include <stdlib.h>

enum {
    VERSION_AT = 16
};

static struct bytes example(void)
{
    double values[] = {1.5, -0.0, 1e-310};
    const struct checkpoint checkpoint = {
        .warmup = 5,
        .sampling_time = 2.5,
        .config = "run:\n  seed: 7\n",
        .settings = &(struct saved_setting){"run.seed", "7", ""},
        .setting_count = 1,
        .layout = {.ladders = 2,
                   .rungs = 3,
                   .thinning = {4, 1},
                   .statistics = STATISTIC_COUNT,
                   .variables = (struct stored_variable[]){{"a", 32, false}, {"b", 33, false}},
                   .variable_count = 2},
        .parts =
            &(struct checkpoint_part){
                1, 1, 12, 2.0, {800, 0xdeadbeef}, {&(struct archive_entry){"q", 3, values}, 1}},
        .part_count = 1,
    };
    struct bytes bytes;
    ASSERT_OK(checkpoint_encode(&checkpoint, &bytes, &test_error));
    return bytes;
}

static enum status decode(struct bytes bytes)
{
    struct checkpoint checkpoint;
    const enum status status = checkpoint_decode(&checkpoint, bytes, &test_error);
    checkpoint_free(&checkpoint);
    return status;
}

static void reseal(struct bytes bytes)
{
    const uint32_t checksum = disk_checksum(0, bytes.data, bytes.size - sizeof checksum);
    memcpy(bytes.data + bytes.size - sizeof checksum, &checksum, sizeof checksum);
}

START_TEST(what_is_written_is_read_back)
{
    const struct bytes bytes = example();
    struct checkpoint read;
    ASSERT_OK(checkpoint_decode(&read, bytes, &test_error));
    ck_assert_uint_eq(checkpoint_draws(&read), 7);
    ck_assert_str_eq(read.settings[0].value, "7");
    ck_assert_uint_eq(read.layout.small_size, 32);
    ck_assert_uint_eq(read.layout.large_size, 33);
    ck_assert_uint_eq(read.parts->journal.checksum, 0xdeadbeef);
    ck_assert(read.parts->state.entries[0].values[2] == 1e-310);
    struct bytes again;
    ASSERT_OK(checkpoint_encode(&read, &again, &test_error));
    ck_assert_uint_eq(again.size, bytes.size);
    ck_assert_mem_eq(again.data, bytes.data, bytes.size);
    checkpoint_free(&read);
    free(bytes.data);
    free(again.data);
}
END_TEST

START_TEST(every_flipped_bit_and_every_cut_is_damage)
{
    const struct bytes bytes = example();
    for (size_t bit = 0; bit < 8 * bytes.size; bit++) {
        bytes.data[bit / 8] ^= 1U << bit % 8;
        ck_assert_int_eq(decode(bytes), STATUS_FAILED);
        bytes.data[bit / 8] ^= 1U << bit % 8;
    }
    for (size_t size = 0; size < bytes.size; size++)
        ck_assert_int_eq(decode((struct bytes){bytes.data, size}), STATUS_FAILED);
    free(bytes.data);
}
END_TEST

START_TEST(fields_that_end_early_are_damage_despite_the_checksum)
{
    for (size_t size = VERSION_AT + 8;; size++) {
        struct bytes bytes = example();
        const bool is_whole = size == bytes.size;
        bytes.size = size;
        reseal(bytes);
        ck_assert_int_eq(decode(bytes), is_whole ? STATUS_OK : STATUS_FAILED);
        free(bytes.data);
        if (is_whole)
            break;
    }
}
END_TEST

START_TEST(a_newer_format_is_refused_by_name)
{
    const struct bytes bytes = example();
    bytes.data[VERSION_AT] = 99;
    reseal(bytes);
    ASSERT_REFUSED(decode(bytes), "format version 99");
    free(bytes.data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, what_is_written_is_read_back);
    tcase_add_test(tests, every_flipped_bit_and_every_cut_is_damage);
    tcase_add_test(tests, fields_that_end_early_are_damage_despite_the_checksum);
    tcase_add_test(tests, a_newer_format_is_refused_by_name);
}
