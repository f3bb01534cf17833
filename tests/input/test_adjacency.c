/* Adjacency matrices. Most cases are one network: a path with one pair unobserved. */
#include "support/readings.h"

#include <string.h>

#define NAMED "a,b,c,d: a-b a?d b-c c-d"
#define NUMBERED "1,2,3,4: 1-2 1?4 2-3 3-4"
#define BODY "0,1,0,NA\n1,0,1,0\n0,1,0,1\nNA,0,1,0\n"
#define NAMED_BODY "a,0,1,0,NA\nb,1,0,1,0\nc,0,1,0,1\nd,NA,0,1,0\n"
#define SPACED "0 1 0 NA\n1 0 1 0\n0 1 0 1\nNA 0 1 0\n"
#define BANNER "%%MatrixMarket matrix "

START_TEST(reads_names_wherever_they_are)
{
    ASSERT_READINGS(
        A_NETWORK, {BODY, NUMBERED, ""}, {"a,b,c,d\n" BODY, NAMED, ""}, {NAMED_BODY, NAMED, ""},
        {",a,b,c,d\n" NAMED_BODY, NAMED, ""}, {"node,a,b,c,d\n" NAMED_BODY, NAMED, ""},
        {"from/to,a,b,c,d\n" NAMED_BODY, NAMED, ""}, {"a,b,c,d\n" NAMED_BODY, NAMED, ""},
        {"\"a\" \"b\" \"c\" \"d\"\n\"a\" 0 1 0 NA\n\"b\" 1 0 1 0\n\"c\" 0 1 0 1\n\"d\" NA 0 1 0",
         NAMED, ""},
        {"# a,b,c,d\n" BODY, NAMED, ""}, {"# a small test network\n" SPACED, NUMBERED, ""},
        {",B,A,C,D\na,1,0,0,NA\nb,0,1,1,0\nc,1,0,0,1\nd,0,NA,1,0\n", NAMED, ""},
        {",V1,V2,V3,V4\n" NAMED_BODY, NAMED, ""}, {",0,1,2,3\n" NAMED_BODY, NAMED, ""},
        {",a,b,c,d\n1,0,1,0,NA\n2,1,0,1,0\n3,0,1,0,1\n4,NA,0,1,0\n", NAMED, ""},
        {",d,b,a,c\na,NA,1,0,0\nb,0,0,1,1\nc,1,1,0,0\nd,0,0,NA,1\n", NAMED, ""},
        {",ZOË,Y\nZoë,0,1\ny,1,0\n", "Zoë,y: Zoë-y", ""},
        {",x,y,z,remark\nx,0,1,0,new\ny,1,0,1,\nz,0,1,0,old\n", "x,y,z: x-y y-z", ""},
        {",x,y\nx,0,1\ny,1,0\n", "x,y: x-y", ""}, {"0 1\n1 0\n", "1,2: 1-2", ""},
        {"0 1 0\n1 0 1\n0 1 0\n", "1,2,3: 1-2 2-3", ""},
        {"gene1,gene2,gene3\n0,1,0\n1,0,1\n0,1,0", "gene1,gene2,gene3: gene1-gene2 gene2-gene3",
         ""});
}

START_TEST(keeps_names_that_look_like_values)
{
    ASSERT_READINGS(
        A_NETWORK, {"1,2,3,4\n" BODY, NUMBERED, ""},
        {"0,1,2,3\n" BODY, "0,1,2,3: 0-1 0?3 1-2 2-3", ""},
        {",0,1,2,3\n0,0,1,0,\n1,1,0,1,0\n2,0,1,0,1\n3,,0,1,0\n", "0,1,2,3: 0-1 0?3 1-2 2-3", ""},
        {",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", "0,1,2: 0-1 1-2", ""},
        {"id,30,10,20\n10,0,0,1\n20,1,1,0\n30,0,0,1\n", "10,20,30: 10-20 20-30", ""},
        {",NA,1e5,T\nNA,0,1,0\n1e5,1,0,1\nT,0,1,0\n", "NA,1e5,T: NA-1e5 1e5-T", ""},
        {"NA,1e5,c,d\n" BODY, "NA,1e5,c,d: NA-1e5 NA?d 1e5-c c-d", ""},
        {",X1a,b.c,NA.\n1a,0,1,0\nb-c,1,0,1\nNA,0,1,0\n", "1a,b-c,NA: 1a-b-c b-c-NA", ""},
        {",X3,X1,X2\n1,0,0,1\n2,1,1,0\n3,0,0,1\n", "1,2,3: 1-2 2-3", ""},
        {"7,8.5,7.5,9\n" BODY, "7,8.5,7.5,9: 7-8.5 7?9 8.5-7.5 7.5-9", "header: true"});
}

START_TEST(reads_every_spelling_of_a_value)
{
    ASSERT_READINGS(
        A_NETWORK,
        {"0.000e+00 1.000e+00 0.000e+00 nan\n1.0 0.0 1.0 0.0\n-0 1 0 +1\nNaN 0 1 0\n", NUMBERED,
         ""},
        {"FALSE,TRUE,FALSE,NA\nTrue,False,true,false\nF,T,F,T\n#N/A,FALSCH,WAHR,0\n", NUMBERED, ""},
        {"0,0;1,0;0,0;\n1,0;0,0;1,0;0,0\n0,0;1,0;0,0;1,0\n;0,0;1,0;0,0\n", NUMBERED, ""},
        {"0,0 1,0 0,0 NA\n1,0 0,0 1,0 0,0\n0,0 1,0 0,0 1,0\nNA 0,0 1,0 0,0\n", NUMBERED, ""},
        {",1,0,\n1,,1,0\n0,1,,1\n,0,1,\n", NUMBERED, ""},
        {"-,1,0,NA\n1,-,1,0\n0,1,-,1\nNA,0,1,-\n", NUMBERED, ""},
        {"7,1,0,NA\n1,2,1,0\n0,1,0.5,1\nNA,0,1,1\n", NUMBERED, ""},
        {"0,1,,0\n1,0,,1\n,,,\n0,1,,0\n", "1,2,3,4: 1-2 1?3 2?3 2-4 3?4", ""},
        {"", NUMBERED, "network: [[0, 1, 0, null], [1, 0, true, 0], [0, 1, 0, 1], [NA, 0, 1, 0]]"});
}

START_TEST(mirrors_a_triangle)
{
    ASSERT_READINGS(A_NETWORK, {"0,1,0,NA\n0,0,1,0\n0,0,0,1\n0,0,0,0\n", NUMBERED, ""},
                    {"0,,,\n1,0,,\n0,1,0,\nNA,0,1,0\n", NUMBERED, ""},
                    {",,,\n1,,,\n0,1,,\nNA,0,1,\n", NUMBERED, ""},
                    {",1,0,NA\n,,1,0\n,,,1\n,,,\n", NUMBERED, ""},
                    {",a,b,c,d\na,,,,\nb,1,,,\nc,0,1,,\nd,NA,0,1,\n", NAMED, ""},
                    {",a,b,c,d\na,,1,0,NA\nb,,,1,0\nc,,,,1\nd,,,,\n", NAMED, ""},
                    {"a,b,c,d\n,1,0,NA\n,,1,0\n,,,1\n,,,\n", NAMED, ""},
                    {"a,b,c,d\n,,,\n1,,,\n0,1,,\nNA,0,1,\n", NAMED, ""},
                    {"a,,,,\nb,1,,,\nc,0,1,,\nd,NA,0,1,\n", "!add a header", ""},
                    {"1,2,3,4\n,1,0,NA\n,,1,0\n,,,1\n,,,\n", NUMBERED, ""},
                    {"1,,,,\n2,1,,,\n3,0,1,,\n4,NA,0,1,\n", NUMBERED, ""},
                    {"0\n1 0\n0 1 0\nNA 0 1 0\n", NUMBERED, ""},
                    {"1 1 0 NA\n1 1 0\n1 1\n1\n", NUMBERED, ""},
                    {"a b c d\na\nb 1\nc 0 1\nd NA 0 1\n", NAMED, ""},
                    {"1\n0 1\n1 0 0\n0 1 0 1\n", "!4 nodes if it includes the diagonal and 5", ""});
}

START_TEST(ignores_what_surrounds_the_table)
{
    ASSERT_READINGS(
        A_NETWORK, {"My network\n,a,b,c,d\n" NAMED_BODY, NAMED, ""},
        {"My network,,,,\n,,,,\n,a,b,c,d\n" NAMED_BODY ",,,,\n\n", NAMED, ""},
        {"Yeast, 2020\nSource: the lab\n,a,b,c,d\n" NAMED_BODY, NAMED, ""},
        {"My network\n" BODY, NUMBERED, ""}, {"Table 1\na b c d\n" SPACED, NAMED, ""},
        {"Table 1\n" SPACED, NUMBERED, ""}, {"The yeast network\n" SPACED, NUMBERED, ""},
        {"0,1,0,NA,\n1,0,1,0,\n\n0,1,0,1,\n,,,,\nNA,0,1,0,\n", NUMBERED, ""},
        {",,,,\n,0,1,0,NA\n,1,0,1,0\n,0,1,0,1\n,NA,0,1,0\n", NUMBERED, ""},
        {",,a,b,c,d,\n,a,0,1,0,NA,\n,b,1,0,1,0,\n,c,0,1,0,1,\n,d,NA,0,1,0,\n", NAMED, ""},
        {"sep=;\n0;1;0;NA\n1;0;1;0\n0;1;0;1\nNA;0;1;0\n", NUMBERED, ""},
        {"0, 1, 0, NA\n1,\t0,\t1,\t0\n 0 ,1 ,0 ,1 \nNA,0,1,0", NUMBERED, ""});
}

START_TEST(guesses_neither_weights_nor_direction)
{
    const char *weights = ",a,b,c,d\na,0,1,0,NA\nb,1,0,3,0.5\nc,0,3,0,2\nd,NA,0.5,2,0\n";
    const char *directed = ",a,b,c\na,0,1,1\nb,1,0,0\nc,0,1,0\n";
    ASSERT_READINGS(
        A_NETWORK, {weights, "!f:3: row 'b', column 'c' holds 3", ""},
        {weights, "!model.threshold", ""}, {weights, NAMED, "threshold: 1"},
        {weights, "!no edges at this model.threshold", "threshold: 4"},
        {"0 2 3 5\n2 0 1 4\n3 1 0 7\n5 4 7 0\n", "1,2,3,4: 1-4 3-4", "threshold: 5"},
        {"0 2 3\n2 0 1\n3 1 0\n", "1,2,3: 1-2 1-3", "threshold: 2"},
        {",2,3,5\n2,,1,4\n3,1,,7\n5,4,7,\n", "!set model.header", "threshold: 5"},
        {",2,3,5\n2,,1,4\n3,1,,7\n5,4,7,\n", "1,2,3,4: 1-4 3-4", "threshold: 5, header: false"},
        {"1 2 3\n2 1 1\n3 1 1\n", "!set model.format", "threshold: 2"},
        {"1 2 3\n2 1 1\n3 1 1\n", "1,2,3: 1-2 1-3", "threshold: 2, format: matrix"},
        {directed, "!f:2: the matrix is not symmetric: row 'a', column 'c' has an edge", ""},
        {directed, "!model.symmetrise", ""}, {directed, "a,b,c: a-b a-c b-c", "symmetrise: either"},
        {directed, "a,b,c: a-b", "symmetrise: both"},
        {"0,1,NA\n1,0,0\n1,0,0\n", "!column '3' is unobserved", ""},
        {"0,1,NA\n1,0,0\n1,0,0\n", "1,2,3: 1-2 1-3", "symmetrise: both"});
}

START_TEST(says_what_is_wrong_and_where)
{
    ASSERT_READINGS(
        A_NETWORK,
        {"0,1,0,0\n1,0,1\n0,1,0,1\n0,0,1,0\n", "!c.yaml:1: model.network: f:2: this row has 3", ""},
        {"0,1,0,0\n1,0,1,0\n0,1,0,1,1\n0,0,1,0\n", "!f:3: this row has 5 cells", ""},
        {"0,1,0,0,1\n1,0,1,0\n0,1,0,1\n0,0,1,0\n", "!f:1: this row has 5 cells", ""},
        {",a,b,c,d\na,0,1,0,0\nb,1,0,1,0,0\nc,0,1,0,1\nd,0,0,1,0\n", "!f:3: this row has 6", ""},
        {",a,b,c,d\na,0,1,0\nb,1,0,1,0\nc,0,1,0,1\nd,0,0,1,0\n", "!f:2: this row has 4", ""},
        {"0,1,0\n1,0\n0,1,0\n", "!f:2: this row has 2 cells", ""},
        {"0,1,0,0\n1,0,1,0\n0,1,0,1\n", "!3 rows and 4 columns", ""},
        {BODY "0,0,0,1\n", "!5 rows and 4 columns", ""},
        {"0,x,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n", "!f:1: row '1', column '2': expected 0, 1", ""},
        {"0,1,0\n1,0,x\n0,1,0\n", "!f:2: row '2', column '3'", ""},
        {",a,b,c,e\n" NAMED_BODY, "!f:1: column 'e' has no row", ""},
        {",a,b,c,a\n" NAMED_BODY, "!f:1: the name 'a' is used twice", ""},
        {"a,b,c\n" BODY, "!f:1: this header has 3 cells", ""},
        {",a,b,c\na,,1,\nb,1,,1\nc,,1,\n", "!write 0 where there is no edge", ""},
        {"1,0,0\n0,1,0\n0,0,1\n", "!f has no edges", ""}, {"", "!f: holds no data", ""},
        {"", "!No such file", "network: absent.csv"}, {"", "!Is a directory", "network: ."},
        {"", "!2 rows and 3 columns", "network: [[0, 1, 0], [1, 0, 1]]"},
        {BODY, "!model.nodes: has no use", "nodes: [a]"},
        {BODY, "!did you mean model.symmetrise?", "symmetrize: both"});
}

START_TEST(reads_matrix_market)
{
    ASSERT_READINGS(
        A_NETWORK,
        {BANNER "coordinate pattern symmetric\n% note\n4 4 2\n2 1\n3 2\n", "1,2,3,4: 1-2 2-3", ""},
        {BANNER "coordinate real general\n3 3 3\n1 2 1.0\n2 1 1.0\n3 3 5\n", "1,2,3: 1-2", ""},
        {BANNER "coordinate integer general\n3 3 2\n1 2 1\n2 3 1\n", "1,2,3: 1-2 2-3", ""},
        {BANNER "array real symmetric\n4 4\n0\n1\n0\nnan\n0\n1\n0\n0\n1\n0\n", NUMBERED, ""},
        {BANNER "array integer general\n2 2\n0\n1\n1\n0\n", "1,2: 1-2", ""},
        {BANNER "coordinate real symmetric\n3 3 1\n2 1 2.5\n", "!f:3: row '2', column '1'", ""},
        {BANNER "coordinate pattern general\n3 3 2\n1 2\n3 2\n", "!not symmetric", ""},
        {BANNER "coordinate pattern general\n3 3 2\n1 2\n", "!ends after 1 of the 2", ""},
        {BANNER "coordinate pattern general\n3 3 1\n1 2\n2 1\n", "!f:4: more entries", ""},
        {BANNER "coordinate pattern general\n3 3 1\n0 2\n", "!f:3: expected an index from 1", ""},
        {BANNER "coordinate complex general\n3 3 0\n", "!banner", ""},
        {BANNER "coordinate pattern general\n500001 500001 0\n", "!more than 500000 nodes", ""},
        {BANNER "array real general\n10001 10001\n", "!limit for a matrix", ""});
}

START_TEST(keeps_the_largest_component_and_says_so)
{
    ASSERT_READINGS(A_NETWORK, {"1 0 1 0 0 0\n0 0 0 1 0 0\n1 0 0 0 0 0\n0 1 0 0 1 0\n"
                                "0 0 0 1 0 0\n0 0 0 0 0 0\n",
                                "2,4,5: 2-4 4-5", "largest_component: true"});
    ck_assert_str_eq(last_description,
                     "network: f, an adjacency matrix without names (spaces)\n"
                     "  3 nodes, 2 edges, 0 unobserved pairs, 1 component\n"
                     "  dropped 1 self-loop\n"
                     "  dropped 3 nodes and 1 edge outside the largest of 3 components\n");
}

void add_tests(TCase *tests)
{
    scratch_use(tests);
    tcase_add_test(tests, reads_names_wherever_they_are);
    tcase_add_test(tests, keeps_names_that_look_like_values);
    tcase_add_test(tests, reads_every_spelling_of_a_value);
    tcase_add_test(tests, mirrors_a_triangle);
    tcase_add_test(tests, ignores_what_surrounds_the_table);
    tcase_add_test(tests, guesses_neither_weights_nor_direction);
    tcase_add_test(tests, says_what_is_wrong_and_where);
    tcase_add_test(tests, reads_matrix_market);
    tcase_add_test(tests, keeps_the_largest_component_and_says_so);
}
