/* Ordinal ties, and the covariates of pairs and of nodes. */
#include "support/readings.h"

#include <string.h>

#define WEIGHTS "a,b,2\nb,c,0.5\nc,d,7\na,d,NA\n"
#define LEVELS "a,b,c,d: a-b=2 a?d b-c=0.5 c-d=7"
#define PAIRS "network: n, pair_covariates: {d: f}"
#define NODES "network: n, node_covariates: f"
#define PEOPLE "age: 30 41.5 nan; sex: 'm' 'w' 'm'"

START_TEST(reads_ordinal_ties)
{
    ASSERT_READINGS(
        A_NETWORK, {WEIGHTS, "!'ties: ordinal'", ""},
        {",a,b,c,d\na,0,2,0,NA\nb,2,0,.5,0\nc,0,.5,0,7\nd,NA,0,7,0\n", LEVELS, "ties: ordinal"},
        {WEIGHTS, "a,b,c,d: a-b=1 a?d c-d=5", "ties: ordinal, bins: [1, 5]"},
        {WEIGHTS, "!rising numbers above 0", "ties: ordinal, bins: [5, 1]"},
        {WEIGHTS, "!needs model.ties: ordinal", "bins: [1, 5]"},
        {WEIGHTS, "!model.bins makes levels", "ties: ordinal, threshold: 1"},
        {"a,b,2\nb,c,1\nb,a,3\n", "!holds 3 here, but holds 2", "ties: ordinal"},
        {"a,b,2\nb,c,1\nb,a,3\n", "a,b,c: a-b=3 b-c=1", "ties: ordinal, symmetrise: either"},
        {"a,b,2\nb,c,1\nb,a,3\n", "a,b,c: a-b=2", "ties: ordinal, symmetrise: both"},
        {",a,b,c\na,,3,NA\nb,3,,5\nc,NA,5,\n", "a,b,c: a-b=3 a?c b-c=5", "ties: ordinal"},
        {",a,b,c\na,,3,\nb,3,,5\nc,,5,\n", "!write 0 where there is no edge", "ties: ordinal"},
        {"a,b,2\nb,c,2\nc,a,2\n", "!every observed pair has the value 2", "ties: ordinal"},
        {"a,b,-1\nb,c,1\nx,y,9\n", "a,b,c: a-b=-1 b-c=1",
         "ties: ordinal, largest_component: true"});
    ck_assert(strstr(last_description, "ordinal ties with the levels -1, 0, 1\n"));
}

START_TEST(has_at_most_32_levels)
{
    struct text rows = {0};
    for (int i = 1; i <= 200; i++) {
        text_append(&rows, "x,n%d,%d\n", i, i);
        if (i == 32 || i == 200)
            ASSERT_READINGS(A_NETWORK, {rows.data, "!set model.bins", "ties: ordinal"});
        if (i == 31)
            ASSERT_READINGS(COVARIATES, {rows.data, "", "ties: ordinal"});
    }
    ASSERT_READINGS(COVARIATES, {rows.data, "", "ties: ordinal, bins: [1, 10, 100]"});
    text_free(&rows);
}

START_TEST(matches_a_pair_covariate_by_name)
{
    const char *list = "from,to,km\nc,b,3.5\nb,a,1\nz,a,9\n";
    scratch_write("n", "a,b\nb,c\n");
    ASSERT_READINGS(
        COVARIATES,
        {",c,z,a,b\nb,3.5,1,1,0\na,-2,1,0,1\nc,0,1,-2,3.5\nz,1,0,1,1\n", "d: 1 -2 3.5", PAIRS},
        {",a,b,c\na,,,\nb,1,,\nc,NA,3.5,\n", "d: 1 nan 3.5", PAIRS}, {list, "d: 1 nan 3.5", PAIRS},
        {list, "d: 1 0 3.5", "network: n, pair_covariates: {d: {file: f, unlisted: 0}}"},
        {"from,to\nc,a\n", "d: 0 1 0", PAIRS},
        {"from,to,km,h\nc,b,3,4\n", "!set model.pair_covariates.d.score", PAIRS},
        {"from,to,km,h\nc,b,3,4\n", "d: nan nan 4",
         "network: n, pair_covariates: {d: f}, pair_covariates.d.score: h"},
        {",a,b,c\na,0,1,2\nb,1,0,3\nc,2,4,0\n", "!set model.pair_covariates.d.symmetrise", PAIRS},
        {",a,b,c\na,0,1,2\nb,1,0,.3\nc,2,.30000000000000004,0\n", "d: 1 2 0.3", PAIRS},
        {"from,to,km\nx,y,1\n", "!has none of the network's nodes", PAIRS},
        {list, "!use _", "network: n, pair_covariates: {d.x: f}"},
        {list, "!as in {name: file.csv}", "network: n, pair_covariates: f"},
        {"from,to,km\na,b,1\nb,C,2\n", "d: 1 nan nan", PAIRS});
    ck_assert(strstr(last_description, "warning: f lacks the node 'c'"));
}

START_TEST(matches_a_nameless_matrix_only_to_a_stated_order)
{
    const char *matrix = "0 5 6\n5 0 7\n6 7 0\n";
    scratch_write("n", "a,b\nb,c\n");
    ASSERT_READINGS(
        COVARIATES, {matrix, "!give their order in model.nodes", PAIRS},
        {matrix, "d: 5 6 7", PAIRS ", nodes: [c, b, a]"},
        {matrix, "!3 rows and no names, but the network has 4", PAIRS ", nodes: [c, b, a, z]"});
    scratch_write("n", "0 0 0\n0 0 1\n0 1 0\n");
    ASSERT_READINGS(COVARIATES, {matrix, "d: 7", PAIRS ", largest_component: true"},
                    {"", "d: 5 nan 7",
                     "network: n, pair_covariates: {d: [[0, 5, NA], [5, 0, 7], [NA, 7, 0]]}"});
}

START_TEST(reads_a_table_of_nodes)
{
    scratch_write("n", "a,b\nb,c\n");
    ASSERT_READINGS(
        COVARIATES, {"name,age,sex\nc,NA,m\nz,1,w\na,30,m\nb,41.5,w\n", PEOPLE, NODES},
        {"Class 3;;\n;;\nage;who;sex\n30;a;m\n41,5;b;w\n;c;m\n", PEOPLE, NODES},
        {",id,age,sex\n0,a,30,m\n1,b,41.5,w\n2,c,,m\n", PEOPLE, NODES},
        {"\"age\" \"sex\"\n\"a\" 30 \"m\"\n\"b\" 41.5 \"w\"\n\"c\" NA \"m\"\n", PEOPLE, NODES},
        {"age sex\na 30 m\nb 41.5 w\nc NA m\n", PEOPLE, NODES},
        {"name,age\na,30\nb,41\n", "age: 30 41 nan", NODES},
        {"a,30\nb,41\nc,5\n", "!f:1: this is the row of a node", NODES},
        {"name,age\na,30\nb,41\na,5\n", "!f:4: 'a' has a row already, on line 2", NODES},
        {"name,age\nx,30\ny,41\n", "!no column holds the names", NODES},
        {"name,age,age\na,3,4\n", "!two columns are headed 'age'", NODES},
        {"name,job,age\na,x,3\nb,cook, head,4\nc,x,5\n", "!f:3: this row has 4 cells", NODES},
        {"name,sex\na,M\nb,m\nc,w\n", "sex: 'M' 'm' 'w'", NODES});
    ck_assert(strstr(last_description, "'M' and 'm' look alike"));
    scratch_write("n", "1,2\n2,3\n");
    ASSERT_READINGS(COVARIATES,
                    {"\"\",\"id\",\"x\"\n\"1\",3,7\n\"2\",1,8\n\"3\",2,9\n", "x: 8 9 7", NODES},
                    {"\"\",\"x\"\n\"1\",3\n\"2\",1\n\"3\",2\n", "x: 3 1 2", NODES},
                    {"id,x\n3.0,1\n1.0,2\n2e+00,3\n", "x: 2 3 1", NODES});
}

START_TEST(writes_names_and_words_back)
{
    struct config *config =
        scratch_config("model: {terms: [same(sex), 'sum(a b)'], all: {'x: y': 1, z: ~}}");
    struct names words = {0}, names = {0};
    struct text yaml = {0};
    ck_assert(config_words(config, "model.terms", &words, &test_error) == STATUS_OK);
    ck_assert(config_names(config, "model.all", &names, &test_error) == STATUS_OK);
    ck_assert(names.count == 1 && strcmp(names.items[0], "x: y") == 0);
    ck_assert(config_real(config, "model.all.x: y", &(double){0}, &test_error) == STATUS_OK);
    ck_assert(config_finish(config, &test_error) == STATUS_OK);
    config_write_resolved(config, &yaml);
    ck_assert_str_eq(yaml.data,
                     "model:\n  terms: [\"same(sex)\", \"sum(a b)\"]\n  all:\n    \"x: y\": 1\n");
    text_free(&yaml);
    names_free(&words);
    names_free(&names);
    config_free(config);
}

void add_tests(TCase *tests)
{
    scratch_use(tests);
    tcase_add_test(tests, reads_ordinal_ties);
    tcase_add_test(tests, has_at_most_32_levels);
    tcase_add_test(tests, matches_a_pair_covariate_by_name);
    tcase_add_test(tests, matches_a_nameless_matrix_only_to_a_stated_order);
    tcase_add_test(tests, reads_a_table_of_nodes);
    tcase_add_test(tests, writes_names_and_words_back);
}
