/* Edge lists and SIF. Most cases are one path. */
#include "support/readings.h"

#include <string.h>

#define PATH "c,a,b,d: c-a a-b b-d"
#define ROWS "c,a\na,b\nb,d\n"
#define SPACED "c a\na b\nb d\n"
#define SCORED "c,a,0.9\na,b,0.7\nb,d,0.8\nc,d,0.2\n"

START_TEST(tells_a_header_from_an_edge)
{
    ASSERT_READINGS(
        A_NETWORK, {ROWS, PATH, ""}, {"from,to\n" ROWS, PATH, ""},
        {"Source,Target\n" ROWS, PATH, ""}, {"Protein A,Protein B\n" ROWS, PATH, ""},
        {"V1,V2\n" ROWS, PATH, ""}, {"0,1\n" ROWS, PATH, ""}, {"#node1,node2\n" ROWS, PATH, ""},
        {"from,to\nc,a\nfrom,to\na,b\nb,d\n", PATH, ""},
        {"left,right\n1,2\n2,3\n", "1,2,3: 1-2 2-3", ""},
        {"left,right\n" ROWS, "!f:1: 'left' and 'right' appear on no other line", ""},
        {"left,right\n" ROWS, PATH, "header: true"},
        {"x,y\n" ROWS, "x,y,c,a,b,d: x-y c-a a-b b-d", "header: false"},
        {"gene1,gene2\ngene2,gene3\n", "gene1,gene2,gene3: gene1-gene2 gene2-gene3", ""},
        {"gene1,gene2\ngene3,gene4\n", "!set model.header", ""},
        {"source,a\na,target\nsource,target\n", "source,a,target: source-a source-target a-target",
         ""},
        {"My edges\nfrom to\n" SPACED, PATH, ""}, {"Edges of the test\n" SPACED, PATH, ""},
        {"My edges,\n,\n" ROWS ",\n", PATH, ""}, {"Yeast, 2020\nfrom,to\n" ROWS, PATH, ""},
        {"# note\n% note\nc a\n\n# b c\na\tb # a note\nb   d\n", PATH, ""},
        {"c\ta\na b\nb\td\n", PATH, ""}, {"c,a,\na,b,\nb,d,\n", PATH, ""},
        {",c,a\n,a,b\n,b,d\n", PATH, ""}, {"c|a\na|b\nb|d\n", PATH, ""},
        {"x,1\n1,2\n2,x\n", "x,1,2: x-1 x-2 1-2", ""},
        {"from,to\n", "!holds a header and no edges", ""}, {"a\nb\nc\n", "!has one column", ""});
}

START_TEST(orders_numbers_and_keeps_names)
{
    ASSERT_READINGS(
        A_NETWORK, {"2 0\n1 2\n", "0,1,2: 0-2 1-2", ""}, {"0 1\n1 2\n", "0,1,2: 0-1 1-2", ""},
        {"0 1\n0 2\n0 3\n1 2\n", "0,1,2,3: 0-1 0-2 0-3 1-2", ""},
        {"10 9\n9 200\n3 9\n", "3,9,10,200: 3-9 9-10 9-200", ""},
        {"from,to\n99999,1e+05\n100000,2e+05\n", "99999,100000,2e+05: 99999-100000 100000-2e+05",
         ""},
        {"3.0e+00 1.0e+00\n1 2.0\n2 4\n", "1,2,3,4: 1-2 1-3 2-4", ""},
        {"1;2\n2;1.000\n", "1,2,1.000: 1-2 2-1.000", ""},
        {"1.000 2.000\n2.000 3.000\n", "1,2,3: 1-2 2-3", ""},
        {"007 7\n7 1e5\n1e5 100000\n", "007,7,1e5,100000: 007-7 7-1e5 1e5-100000", ""},
        {"NA,1e5\n1e5,TRUE\nTRUE,x\n", "NA,1e5,TRUE,x: NA-1e5 1e5-TRUE TRUE-x", ""},
        {"a b;Zoë\nZoë;c, d\n", "a b,Zoë,c, d: a b-Zoë Zoë-c, d", ""},
        {"\"a \"\"b\"\"\",c\n c\xc2\xa0,\"d,e\"\n", "a \"b\",c,d,e: a \"b\"-c c-d,e", ""},
        {"\"a \\\"b\\\"\" \"c\"\n\"c\" \"d\\\"\n", "a \"b\",c,d\\: a \"b\"-c c-d\\", ""},
        {"sp|P1 sp|P2\nsp|P2 sp|P3\n", "sp|P1,sp|P2,sp|P3: sp|P1-sp|P2 sp|P2-sp|P3", ""},
        {"\"#a\",\"#b\"\n\"#b\",c\n", "#a,#b,c: #a-#b #b-c", ""},
        {"x,#a\n#a,y\nx,y\n", "!line 2 begins with #", ""},
        {"x,%a\n%a,y\nx,y\n", "!line 2 begins with # or %", ""},
        {"a,b\nb,c\n\"c,d\n", "!f:3: a quote opens here", ""},
        {"a b\nb heat shock\nb c\n", "!f:2: this row has 3 cells", ""},
        {"a,b\nb,c\nc\n", "!f:3: column 2 has no name", ""},
        {"a,b,x;y\nb,c,x;z\n", "!set model.delimiter", ""},
        {"a x|b y\nb y|c z\n", "a x,b y,c z: a x-b y b y-c z", "delimiter: bar"},
        {"a,b,x;y\nb,c,x;z\n", "a,b,c: a-b b-c", "delimiter: comma"});
}

START_TEST(doubts_rows_that_may_be_no_edges)
{
    const char *indexed = "0,5,6\n1,6,7\n2,5,6\n3,5,6\n4,5,6\n5,5,6\n6,5,6\n7,5,6\n8,5,6\n9,5,6\n";
    const char *sized = "4 10\n1 2\n2 1\n1 3\n3 1\n1 4\n4 1\n2 3\n3 2\n2 4\n4 2\n";
    ASSERT_READINGS(
        A_NETWORK, {indexed, "!set model.columns to [1, 2] or [2, 3]", ""},
        {indexed, "5,6,7: 5-6 6-7", "columns: [2, 3]"},
        {"a 2\nb {}\nc {}\nb 1\nc {}\n", "!column 2 has no name", "header: false"},
        {sized, "!the numbers of nodes and edges", ""},
        {sized, "1,2,3,4: 1-2 1-3 1-4 2-3 2-4", "header: true"},
        {"from to\n1 2 5\n1 3 1\n2 3 7\n3 4 7\n", "1,2,3,4: 1-2 2-3 3-4", "threshold: 2"},
        {"1 2\n2 3\nTotal 2\n", "1,2,3,Total: 1-2 2-3 2-Total", ""});
    ck_assert(strstr(last_description, "most nodes are numbers, but 'Total' is a node too"));
}

START_TEST(merges_repeats_and_says_so)
{
    const char *rows = "from,to\nc,a\na,c\nc,a\na,a\na,b\nb,d\n";
    ASSERT_READINGS(A_NETWORK, {rows, "c,a,b,d: c-a", "symmetrise: both"}, {rows, PATH, ""});
    ck_assert_str_eq(last_description, "network: f, an edge list with a header (commas)\n"
                                       "  4 nodes, 3 edges, 0 unobserved pairs, 1 component\n"
                                       "  nodes from column 'from' and column 'to'\n"
                                       "  merged 2 repeated or reversed rows\n"
                                       "  dropped 1 self-loop\n");
}

START_TEST(sees_through_unicode_and_remarks_on_similar_names)
{
    ASSERT_READINGS(
        A_NETWORK,
        {"Zoë,a b\nZoe\u0308,c\nc\u200b,a\u00a0b\n", "Zoë,a b,c: Zoë-a b Zoë-c a b-c", ""},
        {"a1,b\nb,c\nc,\uff41\uff11\n", "a1,b,c: a1-b a1-c b-c", ""},
        {"dnaK,b\nb,DnaK\n", "dnaK,b,DnaK: dnaK-b b-DnaK", ""});
    ck_assert(strstr(last_description, "\nwarning: 'dnaK' and 'DnaK' look alike"));
    ASSERT_READINGS(A_NETWORK, {"O'N,b\nb,O\u2019N\n", "O'N,b,O\u2019N: O'N-b b-O\u2019N", ""});
    ck_assert(strstr(last_description, "look alike"));
}

START_TEST(chooses_the_columns)
{
    const char *wide = "kind,lab,p,q\nx,u,c,a\ny,v,a,b\nx,u,b,d\n";
    ASSERT_READINGS(
        A_NETWORK, {"\"\",\"p\",\"q\"\n\"1\",c,a\n\"2\",a,b\n\"3\",b,d\n", PATH, ""},
        {"\"from\" \"to\"\n\"1\" c a\n\"2\" a b\n\"3\" b d\n", PATH, ""},
        {"\"p\" \"q\"\n\"1\" c a\n\"2\" a b\n\"3\" b d\n", PATH, ""},
        {",0,1\n0,5,6\n1,6,7\n2,7,8\n", "5,6,7,8: 5-6 6-7 7-8", ""},
        {"id,p,q\n1,5,6\n2,6,7\n3,7,8\n4,5,6\n", "5,6,7,8: 5-6 6-7 7-8", ""},
        {"type,target,source\nx,a,c\nx,b,a\nx,d,b\n", PATH, ""},
        {"c,a,binds\na,b,binds\nb,d,\n", PATH, ""}, {"c pp a\na pp b\nb pd d\n", PATH, ""},
        {"c a {}\na b {'weight': 1, 'kind': 'x'}\nb d {}\n", PATH, ""},
        {"SUID,interaction,name,selected,shared interaction,shared name\n"
         "71,pp,c (pp) a,false,pp,c (pp) a\n72,pp,a (pp) b,true,pp,a (pp) b\n"
         "73,pd,b (pd) d,false,pd,b (pd) d\n",
         PATH, ""},
        {"#BioGRID Interaction ID\tEntrez Gene Interactor A\tEntrez Gene Interactor B\t"
         "Official Symbol Interactor A\tOfficial Symbol Interactor B\tAuthor\tScore\n"
         "1\t3\t-\tc\ta\tLi X (2001)\t-\n2\t-\t2\ta\tb\tNg Y (2002)\t7.5\n3\t2\t4\tb\td\tLi\t-\n",
         PATH, ""},
        {wide, "!set model.header", ""}, {wide, "!set model.columns", "header: true"},
        {wide, PATH, "columns: [p, Q]"}, {wide, PATH, "columns: [3, 4], header: true"},
        {wide, "!model.columns: f has no column 'qq'; the nearest is 'q'",
         "columns: [p, qq], header: true"},
        {ROWS, "!the columns of f are 1 to 2", "columns: [0, 1]"},
        {ROWS, "!names one column twice", "columns: [1, 1]"});
}

START_TEST(applies_a_threshold_and_guesses_none)
{
    const char *string = "#node1\tnode2\tcoexpression\tcombined_score\n"
                         "c\ta\t0\t900\na\tb\t5\t700\nb\td\t0\t800\nc\td\t900\t150\n";
    const char *two = "from,to,year,p\nc,a,2001,1\na,b,2002,1\nb,d,2003,1\nc,d,2004,0\n";
    ASSERT_READINGS(A_NETWORK, {SCORED, "!f:1: column 3 holds '0.9'", ""},
                    {SCORED, "!model.threshold", ""}, {SCORED, PATH, "threshold: 0.7"},
                    {SCORED, "c,a,b,d: c-a c-d a-b b-d", "score: none"},
                    {"c a 0,9\na b 0,7\nb d 0,8\nc d 0,2\n", PATH, "threshold: 0.5"},
                    {"c;a;0,9\na;b;0,7\nb;d;0,8\nc;d;0,2\n", PATH, "threshold: 0.5"},
                    {"c a {'weight': 3}\na b {'weight': 2}\n", "!model.threshold", ""},
                    {"1 2 5\n2 3 1\n3 4 7\n1 4 9\n", "1,2,3,4: 1-2 1-4 3-4", "threshold: 2"},
                    {"1,2,1\n1,3,1\n2,4,1\n3,4,0\n", "1,2,3,4: 1-2 1-3 2-4", ""},
                    {string, PATH, "threshold: 700"},
                    {string, "c,a,b,d: c-d", "threshold: 9, score: coexpression"},
                    {two, "!set model.score", ""}, {two, PATH, "score: p"}, {two, PATH, "score: 4"},
                    {"from,to,directed\nc,a,1\na,b,0\n", "!set model.score to 3", ""},
                    {"Var1,Var2,value\nc,a,1\na,c,1\na,b,NA\nb,c,0\n", "c,a,b: c-a a?b", ""},
                    {"c,a,1\na,b,1\na,c,0\n", "!f:3: the pair of 'a' and 'c' has no edge here", ""},
                    {"c,a,1\na,b,1\na,c,0\n", "c,a,b: c-a a-b", "symmetrise: either"},
                    {"c,a,1\na,b,1\nb,d,\n", "!set model.score", ""},
                    {"c,a,1\na,b,1\nb,d,high\n", "!f:3: column 3: expected a score", ""},
                    {ROWS, "!model.threshold: no column of f", "threshold: 1"});
}

START_TEST(takes_the_nodes_from_a_list)
{
    static const char *const lists[] = {
        "a\nb\nlone node\nc\nd\n",
        "name\na\nb\nlone node\nc\nd",
        "a,b,lone node,c,d\n",
        "\"\",\"x\"\n\"1\",\"a\"\n\"2\",\"b\"\n\"3\",\"lone node\"\n\"4\",\"c\"\n\"5\",\"d\"\n",
        "Our proteins\n\nname\na\nb\nlone node\nc\nd\n",
        "Details,Values\nname,size\na,3\nb,4\nlone node,1\nc,1\nd,5\n",
        "Our proteins,\nwho,size\na,3\nb,4\nlone node,1\nc,1\nd,5\n",
        "Gene symbol\na\nb\nlone node\nc\nd\n",
        "size;label\n3;a\n4;b\n1;lone node\n1;c\n5;d\n"};
    const char *expected = "a,b,lone node,c,d: a-b a-c b-d";
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++) {
        scratch_write("n", lists[i]);
        ASSERT_READINGS(A_NETWORK, {ROWS, expected, "nodes: n"});
    }
    ASSERT_READINGS(A_NETWORK, {ROWS, expected, "nodes: [a, b, lone node, c, d]"},
                    {"1 4\n4 2\n", "1,2,3,4: 1-4 2-4", "nodes: [1, 2, 3, 4]"},
                    {ROWS, "!model.nodes: does not list 'd'", "nodes: [a, b, c]"},
                    {ROWS, "!'a' is used twice", "nodes: [a, b, c, d, a]"});
}

START_TEST(warns_of_a_listed_node_that_may_be_none)
{
    scratch_write("n", "lone\nc\na\nb\nd\n");
    ASSERT_READINGS(A_NETWORK, {ROWS, "lone," PATH, "nodes: n"});
    ck_assert(strstr(last_description, "\nwarning: n:1: 'lone' is read as a node"));
    scratch_write("n", "name\nlone\nc\na\nb\nd\n");
    ASSERT_READINGS(A_NETWORK, {ROWS, "lone," PATH, "nodes: n"});
    ck_assert(!strstr(last_description, "warning"));
    scratch_write("n", "name,size\nc,1\na,1\nb,1\nd,1\nTotal,4\n");
    ASSERT_READINGS(A_NETWORK, {ROWS, "c,a,b,d,Total: c-a a-b b-d", "nodes: n"});
    ck_assert(strstr(last_description, "\nwarning: n:6: 'Total' is read as a node"));
    scratch_write("n", "who,size\nc,1\na,1\nb,1\nd,1\n");
    ASSERT_READINGS(A_NETWORK, {ROWS, PATH, "nodes: n"});
    ck_assert(strstr(last_description, "skipped 1 line above the names, from 'who'"));
}

START_TEST(reads_sif)
{
    scratch_write("g.SIF", "lone\nheat shock\tpp\ta\tb\n");
    ASSERT_READINGS(A_NETWORK, {"c pp a\nb pp a d\n", PATH, "format: sif"},
                    {"", "lone,heat shock,a,b: heat shock-a heat shock-b", "network: g.SIF"},
                    {"c pp a\nb pp a d\nb pp c\n", "!model.format", ""},
                    {SPACED, "!f:1: a line of SIF", "format: sif"});
}

START_TEST(finds_a_component_among_many)
{
    struct text rows = {0};
    text_append(&rows, ROWS);
    for (int i = 0; i < 5000; i++)
        text_append(&rows, "x%d,y%d\n", i, i);
    ASSERT_READINGS(A_NETWORK, {rows.data, PATH, "largest_component: true"});
    ck_assert(
        strstr(last_description, "dropped 10000 nodes and 5000 edges outside the largest of 5001"));
    text_free(&rows);
}

void add_tests(TCase *tests)
{
    scratch_use(tests);
    tcase_add_test(tests, tells_a_header_from_an_edge);
    tcase_add_test(tests, orders_numbers_and_keeps_names);
    tcase_add_test(tests, doubts_rows_that_may_be_no_edges);
    tcase_add_test(tests, merges_repeats_and_says_so);
    tcase_add_test(tests, sees_through_unicode_and_remarks_on_similar_names);
    tcase_add_test(tests, chooses_the_columns);
    tcase_add_test(tests, applies_a_threshold_and_guesses_none);
    tcase_add_test(tests, takes_the_nodes_from_a_list);
    tcase_add_test(tests, warns_of_a_listed_node_that_may_be_none);
    tcase_add_test(tests, reads_sif);
    tcase_add_test(tests, finds_a_component_among_many);
}
