#include "input/bounds.h"
#include "input/network/network.h"
#include "support/scratch.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char *const methods[] = {"magnetic", "canonical", NULL};

/* Asks for one key of each kind, as a program would. */
static enum status ask(struct config *config)
{
    static const char *const words[] = {"auto", "nuts", NULL};
    size_t draws = 1000, steps = 0;
    double size = 0.5, seconds = 60;
    int method = 0;
    bool is_quiet = false;
    const char *name = NULL;
    struct matrix betas = {0};
    TRY(config_require(config, "model.name", &test_error));
    TRY(config_text(config, "model.name", &name, &test_error));
    TRY(config_count(config, "run.draws", 1, SIZE_MAX, &draws, &test_error));
    TRY(config_choice(config, "sampler.method", methods, &method, &test_error));
    TRY(config_positive(config, "sampler.step_size", &size, &test_error));
    if (config_word(config, "sampler.steps", words) < 0)
        TRY(config_count(config, "sampler.steps", 1, 100, &steps, &test_error));
    TRY(config_duration(config, "run.every", &seconds, &test_error));
    TRY(config_flag(config, "run.quiet", &is_quiet, &test_error));
    TRY(config_vector(config, "tempering.betas", &betas, &test_error));
    free(betas.values);
    config_ignore(config, "trajectory");
    return config_finish(config, &test_error);
}

static struct config_setting setting_of(const struct config *config, const char *key)
{
    for (size_t i = 0; i < config_setting_count(config); i++)
        if (strcmp(config_setting(config, i).key, key) == 0)
            return config_setting(config, i);
    ck_abort_msg("no setting %s", key);
    return (struct config_setting){0};
}

static void assert_bad(const char *yaml, const char *words)
{
    struct config *config;
    enum status status = config_parse(&config, yaml, "c.yaml", ".", &test_error);
    if (status == STATUS_OK)
        status = ask(config);
    config_free(config);
    ASSERT_REFUSED(status, words);
}

START_TEST(gives_each_value_one_spelling)
{
    static const char *const cases[][3] = {
        {"run.draws", "1e3", "1000"},
        {"run.draws", "10_000", "10000"},
        {"run.draws", "'25.0'", "25"},
        {"run.draws", "18446744073709551615", "18446744073709551615"},
        {"run.draws", "null", "1000"},
        {"sampler.method", "CANONICAL", "canonical"},
        {"sampler.steps", "Nuts", "nuts"},
        {"sampler.steps", "2e1", "20"},
        {"sampler.step_size", "1.0e-1", "0.1"},
        {"sampler.step_size", "0.30000000000000004", "0.30000000000000004"},
        {"run.every", "1h30m", "5400"},
        {"run.every", "1.5 min", "90"},
        {"run.quiet", "Yes", "true"},
        {"tempering.betas", "[[1.0], [5e-1], [-0]]", "[1, 0.5, 0]"},
        {"model.name", "'null'", "\"null\""},
        {"model.name", "\"a: \\\"b\\\"\\n\"", "\"a: \\\"b\\\"\\x0a\""},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct config *config = scratch_config("model: {name: m}");
        struct text assignment = {0};
        text_append(&assignment, "%s=%s", cases[i][0], cases[i][1]);
        ASSERT_OK(config_set(config, assignment.data, &test_error));
        ASSERT_OK(ask(config));
        ck_assert_str_eq(setting_of(config, cases[i][0]).value, cases[i][2]);
        text_free(&assignment);
        config_free(config);
    }
}

START_TEST(writes_a_resolved_config_that_reads_back)
{
    const char *expected = "model:\n  name: m\nrun:\n  draws: 5\n  every: 60\n  quiet: false\n"
                           "sampler:\n  method: magnetic\n  step_size: 0.5\n  steps: 5\n"
                           "tempering:\n  betas: null\n";
    const char *sources[] = {
        "---\nsampler: {steps: &n 5}\nrun.draws: *n\ntempering:\nmodel:\n  name: m\n"
        "trajectory: {anything: 1}\n---\n",
        expected};
    for (size_t i = 0; i < 2; i++) {
        struct config *config = scratch_config("%s", sources[i]);
        struct text yaml = {0};
        ASSERT_OK(ask(config));
        config_write_resolved(config, &yaml);
        ck_assert_str_eq(yaml.data, expected);
        text_free(&yaml);
        config_free(config);
    }
}

START_TEST(names_the_line_and_the_cause)
{
    static const char *const cases[][2] = {
        {"run:\n  drwas: 5", "c.yaml:3: run.drwas: unknown key; did you mean run.draws?"},
        {"samplr:\n  steps: 5", "c.yaml:2: samplr: unknown key; did you mean sampler?"},
        {"draws: 5", "did you mean run.draws?"},
        {"run: {iterations: 5}", "unknown key; the nearest known key is run."},
        {"run:\n  draws: 5\n  draws: 6", "c.yaml:4: run.draws: given twice, first on line 3"},
        {"run: {draws: 5}\nrun: {quiet: no}", "c.yaml:3: run: given twice"},
        {"run: {draws: 5}\nrun.draws: 6", "given twice"},
        {"run: 5", "c.yaml:2: run: expected a section"},
        {"run:\n  draws:5", "c.yaml:2: run: expected a section"},
        {"run: {draws: 1.5}", "expected a whole number, 1 or more, not '1.5'"},
        {"run: {draws: -1}", "expected a whole number"},
        {"run: {draws: 18446744073709551616}", "expected a whole number"},
        {"run:\n  draws: 10,000", "without commas"},
        {"run: {draws: {a: 1}}", "not a section"},
        {"run: {every: 5ms}", "expected a time"},
        {"run: {quiet: maybe}", "expected true or false"},
        {"sampler: {steps: many}", "expected auto, nuts or a whole number from 1 to 100"},
        {"sampler: {method: gibbs}", "expected magnetic or canonical, not 'gibbs'"},
        {"sampler: {step_size: .inf}", "expected a number above 0"},
        {"sampler: {step_size: 0}", "expected a number above 0"},
        {"run:\n\tdraws: 5", "c.yaml:3: this line is indented with a tab"},
        {"run: {draws: 5", "not valid YAML"},
        {"x: \"C:\\Users\\y\"", "single quotes"},
        {"---\nrun: {draws: 5}", "c.yaml:3: a second document"},
        {"x: &a [*a]", "no anchor &a"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct text yaml = {0};
        text_append(&yaml, "model: {name: m}\n%s\n", cases[i][0]);
        assert_bad(yaml.data, cases[i][1]);
        text_free(&yaml);
    }
    assert_bad("", "c.yaml: model.name: this key is required");
    assert_bad("model:\n  nmae: m", "c.yaml:2: model.nmae: unknown key; did you mean model.name?");
    assert_bad("model: m", "expected a section");
    assert_bad("0,1\n1,0\n", "not a config");
}

START_TEST(overrides_keys_and_sections)
{
    struct config *config = scratch_config("model: {name: m}\nrun: {draws: 5, quiet: yes}");
    ASSERT_OK(config_set(config, "run={draws: 6}", &test_error));
    ASSERT_OK(config_set(config, "run.draws=7", &test_error));
    ASSERT_OK(ask(config));
    ck_assert_str_eq(setting_of(config, "run.draws").value, "7");
    ck_assert_str_eq(setting_of(config, "run.quiet").value, "false");
    ASSERT_REFUSED(config_set(config, "run.draws", &test_error), "expected KEY=VALUE");
    ASSERT_REFUSED(config_set(config, "run.draws=", &test_error), "no value follows");
    ASSERT_REFUSED(config_set(config, "run.draws=[", &test_error), "--set run.draws: not valid");
    ASSERT_OK(config_set(config, "run.draw=8", &test_error));
    ASSERT_REFUSED(ask(config), "--set run.draw: unknown key; did you mean run.draws?");
    config_free(config);
}

/* The checksum of model.network, as read from a config in a folder. */
static unsigned long long network_checksum(const char *assignment)
{
    struct config *config;
    struct network network;
    ASSERT_OK(config_load(&config, "my runs/c.yaml", &test_error));
    ASSERT_OK(config_set(config, assignment, &test_error));
    ASSERT_OK(network_read(&network, config, &test_error));
    const struct config_setting setting = setting_of(config, "model.network");
    ck_assert(setting.value[*setting.value == '"'] == '/');
    const unsigned long long checksum = strtoull(setting.contents, NULL, 16);
    network_free(&network);
    config_free(config);
    return checksum;
}

START_TEST(finds_files_and_sums_what_they_hold)
{
    ck_assert(mkdir("my runs", 0700) == 0);
    scratch_write_encoded("my runs/c.yaml", "model:\r\n  network: né t.csv\r\n", "UTF-16", false);
    scratch_write("my runs/né t.csv", "a,b\nb,c\n");
    scratch_write("same.csv", ";a;b;c\na;0;1;0\nb;1;0;1\nc;0;1;0\n");
    scratch_write("né t.csv", "a,b\na,c\n");
    const unsigned long long first = network_checksum("run.seed=1");
    ck_assert(network_checksum("model.network=same.csv") == first);
    ck_assert(network_checksum("model.network=né t.csv") != first);
}

START_TEST(takes_no_break_spaces_for_spaces)
{
    struct config *config;
    scratch_write("c.yaml", "model:\n\u00a0\u00a0name:\u00a0a\u00a0b\nrun:\n\u00a0 draws: 5\n");
    ASSERT_OK(config_load(&config, "c.yaml", &test_error));
    ASSERT_OK(ask(config));
    ck_assert_str_eq(setting_of(config, "model.name").value, "\"a\\xa0b\"");
    ck_assert_str_eq(setting_of(config, "run.draws").value, "5");
    config_free(config);
}

START_TEST(bounds_nesting_aliases_and_keys)
{
    struct text deep = {0}, laughs = {0}, keys = {0}, anchors = {0};
    text_append(&laughs, "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]\n");
    for (int i = 1; i < 12; i++) {
        text_append(&laughs, "a%d: &a%d [", i, i);
        for (int j = 0; j < 10; j++)
            text_append(&laughs, "*a%d%s", i - 1, j < 9 ? ", " : "]\n");
    }
    for (size_t i = 0; i <= MAX_CONFIG_KEYS; i++) {
        text_append(&deep, "[");
        text_append(&keys, "k%zu: 1\n", i);
        text_append(&anchors, "- &k%zu 1\n", i);
    }
    assert_bad(deep.data, "nested more than 16 deep");
    assert_bad(laughs.data, "c.yaml:6: more than 1000000 values");
    assert_bad(keys.data, "more than 1000 keys");
    assert_bad(anchors.data, "more than 100 anchors");
    text_free(&deep);
    text_free(&laughs);
    text_free(&keys);
    text_free(&anchors);
}

void add_tests(TCase *tests)
{
    scratch_use(tests);
    tcase_add_test(tests, gives_each_value_one_spelling);
    tcase_add_test(tests, writes_a_resolved_config_that_reads_back);
    tcase_add_test(tests, names_the_line_and_the_cause);
    tcase_add_test(tests, overrides_keys_and_sections);
    tcase_add_test(tests, finds_files_and_sums_what_they_hold);
    tcase_add_test(tests, takes_no_break_spaces_for_spaces);
    tcase_add_test(tests, bounds_nesting_aliases_and_keys);
}
