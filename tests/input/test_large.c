/* Networks that no matrix could hold, in every form that lists its pairs. */
#include "support/readings.h"

#include "base/memory.h"
#include "input/network/pair_covariate.h"

#include <stdio.h>

enum {
    NODES = 100000,
    REACH = 3001
};

/* A format for each node and for each edge, where the form has one. */
static const struct {
    const char *top, *node, *middle, *edge, *bottom, *keys;
} forms[] = {
    {"from,to\n", "", "", "%zu,%zu\n", "", ""},
    {"", "", "", "%zu %zu\n", "", "format: adjlist"},
    {"", "", "", "%zu pp %zu\n", "", "format: sif"},
    {"%%MatrixMarket matrix coordinate pattern symmetric\n100000 100000 96999\n", "", "",
     "%zu %zu\n", "", ""},
    {"*Vertices 100000\n", "", "*Edges\n", "%zu %zu\n", "", ""},
    {"graph [\n", "node [ id %zu ]\n", "", "edge [ source %zu target %zu ]\n", "]\n", ""},
    {"<graphml><graph edgedefault='undirected'>", "<node id='%zu'/>", "",
     "<edge source='%zu' target='%zu'/>", "</graph></graphml>", ""},
};

/* REACH paths, in each of which a node is tied to the one REACH before it. */
static void write_paths(size_t form)
{
    FILE *file = fopen("f", "w");
    ck_assert(file);
    fputs(forms[form].top, file);
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
    for (size_t i = 1; i <= NODES; i++)
        fprintf(file, forms[form].node, i);
    fputs(forms[form].middle, file);
    for (size_t i = NODES; i > REACH; i--)
        fprintf(file, forms[form].edge, i, i - REACH);
#pragma GCC diagnostic pop
    fputs(forms[form].bottom, file);
    ck_assert(fclose(file) == 0);
}

static void assert_paths(const char *keys, size_t nodes, size_t reach)
{
    struct network network;
    struct config *config = scratch_config("model: {network: f, %s}", keys);
    ASSERT_OK(network_read(&network, config, &test_error));
    ck_assert_uint_eq(network.nodes, nodes);
    ck_assert_uint_eq(network.rows.count, 2 * (nodes - reach));
    size_t found = 0;
    for (size_t i = reach; i < nodes; i++)
        found += tie_rows_level(&network.rows, i, i - reach) == 1 &&
                 tie_rows_level(&network.rows, i - reach, i) == 1;
    ck_assert_uint_eq(found, nodes - reach);
    network_free(&network);
    config_free(config);
}

START_TEST(reads_every_form)
{
    write_paths((size_t)_i);
    assert_paths(forms[_i].keys, NODES, REACH);
}

START_TEST(keeps_the_largest_component)
{
    write_paths(0);
    assert_paths("largest_component: true", NODES / REACH + 1, 1);
}

START_TEST(refuses_what_takes_memory_for_every_pair)
{
    struct text rows = {0};
    text_append(&rows, "from,to,weight\na0,b1,-1\n");
    for (int i = 0; i < 8000; i++)
        text_append(&rows, "a%d,b%d,1\n", i, i);
    ASSERT_READINGS(A_NETWORK, {rows.data, "!lowest level is not 0", "ties: ordinal"},
                    {NULL, "!leave 63992000 pairs unobserved", "two_mode: true, threshold: 1"},
                    {NULL, "a0,b1,b0,a1: a0-b1 a0-b0 a0?a1 b1?b0 b1-a1",
                     "two_mode: true, threshold: -1, largest_component: true"});
    ASSERT_READINGS(COVARIATES,
                    {NULL, "!8 bytes for every pair", "threshold: 1, pair_covariates: {x: f}"});
    text_free(&rows);
}

void add_tests(TCase *tests)
{
    scratch_use(tests);
    tcase_add_loop_test(tests, reads_every_form, 0, COUNT_OF(forms));
    tcase_add_test(tests, keeps_the_largest_component);
    tcase_add_test(tests, refuses_what_takes_memory_for_every_pair);
}
