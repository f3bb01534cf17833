#include "input/config.h"
#include "input/network.h"
#include "support/support.h"

#include <stdlib.h>

START_TEST(reads_keys_and_an_inline_network)
{
    struct config *config;
    struct network network;
    struct text yaml = {0};
    size_t draws = 0, seed = 1;
    ASSERT_OK(config_parse(&config, "model:\n  network: [[0, 1], [1, null]]\nrun: {draws: 1e3}",
                           "c", ".", &test_error));
    ASSERT_OK(config_count(config, "run.draws", 1, SIZE_MAX, &draws, &test_error));
    ASSERT_OK(network_read(&network, config, &test_error));
    ASSERT_OK(config_count(config, "run.seed", 1, SIZE_MAX, &seed, &test_error));
    ASSERT_OK(config_finish(config, &test_error));
    config_write_resolved(config, &yaml);
    ck_assert_str_eq(yaml.data,
                     "run:\n  draws: 1000\n  seed: 1\nmodel:\n  network: [[0, 1], [1, null]]\n");
    ASSERT_OK(config_set(config, "run.sed=2", &test_error));
    ASSERT_REFUSED(config_finish(config, &test_error), "did you mean run.seed?");
    text_free(&yaml);
    network_free(&network);
    config_free(config);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, reads_keys_and_an_inline_network);
}
