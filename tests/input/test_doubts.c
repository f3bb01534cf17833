/* Files that could be read as another network than they hold, and the advice that they get. Each
 * key that a refusal advises is then followed. */
#include "support/readings.h"

#include <string.h>

#define PATH "a,b,c,d: a-b b-c c-d"
#define CLUBS "a,b,c,x,y: a?b a?c a-x b?c b-y c-x c-y x?y"
#define KITE "a,b,c,d,e: a-b a-c a-d b-c c-d c-e"
#define ASSERT_SAID(words) ck_assert_msg(strstr(last_description, words), "%s", last_description)
#define ASSERT_NO_WARNING()                                                                        \
    ck_assert_msg(!strstr(last_description, "warning"), "%s", last_description)

START_TEST(tells_two_modes_from_one)
{
    const char *konect = "% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 1\n";
    const char *table = "name,x,y\na,1,0\nb,0,1\nc,1,1\n";
    const char *square = ",club1,club2,club3\na,1,1,0\nb,0,1,1\nc,0,0,1\n";
    const char *counts = "site,x,y\na,3,0\nb,0,0\nc,2,2\nd,0,7\n";
    ASSERT_READINGS(
        A_NETWORK, {konect, "!marks two-mode data", ""},
        {konect, "!marks two-mode data", "format: edges"},
        {konect,
         "row 1,column 1,column 2,row 2: row 1-column 1 row 1-column 2 row 1?row 2 column 1?column "
         "2 column 1-row 2",
         "two_mode: true"},
        {table, "!this is two-mode data; set model.two_mode", ""},
        {table, "!two-mode", "format: edges"}, {table, CLUBS, "two_mode: true"},
        {"who,2001,2002\na,1,0\nb,0,1\n", "a,b,2001,2002: a?b a-2001 b-2002 2001?2002",
         "two_mode: true"},
        {"who,x,y\n11,1,0\n12,0,1\n13,0,0\n14,0,0\n", "!this is two-mode data", ""},
        {"id,x,y\n11,1,0\n12,0,1\n13,1,0\n", "!this is two-mode data",
         "format: matrix, threshold: 1"},
        {"x,y,name\n1,0,a\n0,1,b\n1,1,c\n", CLUBS, "two_mode: true"},
        {"x,y,name\n1,0,a\n0,1,b\n1,1,c\n", "!two-mode", ""},
        {"name,x,y\na,1,0\nb,0,1\nc,1,1\nd,1,0\nTotal,3,2\n", "!holds the totals", ""},
        {counts, "!this is two-mode data", "threshold: 1"}, {square, "!if it is two-mode data", ""},
        {square, "!if it is two-mode data", "symmetrise: either"},
        {square, "a,b,c: a-b b-c", "two_mode: false"},
        {",x,y\na,0,1\nb,1,0\n", "!this is two-mode data", ""},
        {",x,y,z\n0,1,1,0\n1,0,0,1\n2,1,0,0\n", "!if it is two-mode data", ""},
        {",gene1,gene2,gene3\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "a,b,c: a-b b-c", ""},
        {"name,x,y\na,1,\nb,,1\nc,1,1\n", "!write 0 where there is no edge", "two_mode: true"},
        {"1 0 1 1 0\n0 1 0 0 1\n", "!if it is two-mode data, set model.two_mode", ""},
        {"", "row 1,column 1,column 2: row 1-column 2 column 1?column 2",
         "network: [[0, 1]], two_mode: true"},
        {"%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 1\n",
         "row 1,column 1,column 2: row 1-column 1 column 1?column 2", "two_mode: true"},
        {"a,x\nb,y\nc,x\nc,y\n", CLUBS, "two_mode: true, nodes: [a, b, c, x, y]"},
        {"a,x\nx,b\n", "!'x' is at both ends", "two_mode: true"});
    scratch_write("f", "a,x\na,y\na,z\nb,x\nb,y\nb,z\nc,x\nc,y\nc,z\nd,x\n");
    ASSERT_READINGS(A_NETWORK,
                    {NULL, "a,x,y,z,b,c,d: a-x a-y a-z x-b x-c x-d y-b y-c z-b z-c", ""});
    ASSERT_SAID("warning: f looks two-mode: every edge joins one of 4 nodes to one of 3 others");
}

START_TEST(finds_row_names_and_totals_at_the_far_side)
{
    ASSERT_READINGS(
        A_NETWORK, {"d,c,b,a,name\n0,0,1,0,a\n0,1,0,1,b\n1,0,1,0,c\n0,1,0,0,d\n", PATH, ""},
        {",d,c,b,a,note,who\n0,0,0,1,0,new,a\n1,0,1,0,1,,b\n2,1,0,1,0,old,c\n3,0,1,0,0,old,d\n",
         PATH, ""},
        {"d,c,b,a,name\n0,0,1,0,a\n0,1,0,1,b\n1,0,1,0,c\n0,1,0,0,e\n", "!column 'd' has no row",
         ""},
        {",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\nTotal,1,2,1\n", "!f:5: this last row holds the totals",
         ""},
        {"id,a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n,1,2,1\n", "!f:5: this last row holds the totals",
         ""},
        {"0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n1 2 2 1\n", "!f:5: this last row holds the totals",
         ""},
        {",a,b,c,All\na,0,1,0,1\nb,1,0,1,2\nc,0,1,0,1\nAll,1,2,1,4\n", "!and the last column too",
         "threshold: 1"},
        {",a,b,c,degree\na,0,1,0,1\nb,1,0,1,2\nc,0,1,0,1\n", "!the last column holds the totals",
         ""},
        {",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\nMean,.3,.7,.3\n", "!f:5: row 'Mean' has no column",
         ""},
        {",a,b,c\na,0,2,2\nb,2,0,2\nc,2,2,0\n", "a,b,c: a-b a-c b-c", "threshold: 1"});
}

START_TEST(counts_rows_that_pass_for_comments)
{
    const char *tags = "source,target\na,b\n#c,b\n#c,d\n";
    ASSERT_READINGS(A_NETWORK, {tags, "a,b,#c,d: a-b b-#c #c-d", "comments: false"},
                    {tags, "a,b: a-b", ""});
    ASSERT_SAID("warning: f: skipped 2 lines beginning with # or %, first line 3");
    ASSERT_READINGS(A_NETWORK, {"#x a\na b\nb c\n", "a,b,c: a-b b-c", ""});
    ASSERT_SAID("skipped 1 line");
    ASSERT_READINGS(A_NETWORK,
                    {",a,#b,c\na,0,1,0\n#b,1,0,1\nc,0,1,0\n", "!set model.comments to false", ""},
                    {"#Nodes: 3\n#From To\n5 6\n# a note\n#\n6 7\n", "5,6,7: 5-6 6-7", ""});
    ASSERT_NO_WARNING();
    ASSERT_READINGS(A_NETWORK, {"#node1,node2\na,b\n#node1,node2\nb,c\n", "a,b,c: a-b b-c", ""});
    ASSERT_NO_WARNING();
}

START_TEST(makes_no_hub_of_a_missing_name)
{
    ASSERT_READINGS(A_NETWORK,
                    {"\"from\",\"to\"\n\"a\",\"b\"\n\"b\",\"c\"\n\"d\",NA\n\"e\",NA\n",
                     "a,b,c,d,e: a-b b-c", ""},
                    {"from,to,weight\n1,2,1\nNA,3,NA\n2,4,1\n", "1,2,3,4: 1-2 2-4", ""});
    ASSERT_SAID("warning: f:3: a bare NA");
    ASSERT_READINGS(A_NETWORK, {"from,to\na,b\nc,NA\n", "a,b,c,NA: a-b c-NA", ""});
    ASSERT_SAID("it is read as a node");
    ASSERT_READINGS(A_NETWORK, {"from,to\na,b\nc,-\n", "a,b,c: a-b", ""});
    ASSERT_SAID("it is read as no node");
    ASSERT_READINGS(A_NETWORK,
                    {"\"from\",\"to\"\n\"a\",\"b\"\n\"b\",\"NA\"\n", "a,b,NA: a-b b-NA", ""});
    ASSERT_NO_WARNING();
}

START_TEST(doubts_a_first_row_of_numbers)
{
    const char *pandas = "0,1\n1,2\n2,3\n3,1\n", *sizes = "4 3\n1 2\n2 3\n2 4\n";
    ASSERT_READINGS(
        A_NETWORK, {pandas, "!f:1: 0 is on no other line", ""},
        {pandas, "1,2,3: 1-2 1-3 2-3", "header: true"},
        {pandas, "0,1,2,3: 0-1 1-2 1-3 2-3", "header: false"},
        {"0,1,2\n0,2,0.5\n1,2,1.0\n2,3,0.7\n3,4,0.1\n", "0,1,2,3,4: 0-2 1-2 2-3", "threshold: 0.5"},
        {sizes, "!the numbers of nodes and edges", ""},
        {sizes, "1,2,3,4: 1-2 2-3 2-4", "header: true"},
        {"4 4 3\n1 2 1\n2 3 1\n2 4 1\n", "!the numbers of nodes and edges", "threshold: 1"},
        {"0,1\n0,2\n2,3\n", "0,1,2,3: 0-1 0-2 2-3", ""});
    ASSERT_SAID("warning: f:1: this line is read as the edge 0-1");
    ASSERT_READINGS(A_NETWORK, {"0,1\n0,2\n1,0\n", "0,1,2: 0-1 0-2", ""});
    ASSERT_NO_WARNING();
}

START_TEST(doubts_what_a_column_means)
{
    const char *flags = "a\tb\t-\tfalse\nb\tc\t-\tfalse\nc\td\t-\ttrue\n";
    const char *labs = "tf,target,source\na,b,x\nb,c,x\nc,d,y\n";
    const char *p = "gene1,gene2,adj.P.Val\na,b,0.001\na,c,0.9\nb,c,0.05\nc,d,0\n";
    ASSERT_READINGS(
        A_NETWORK, {flags, "!column 4 holds 'false'; set model.score", ""},
        {flags, PATH, "score: none"}, {flags, "a,b,c,d: c-d", "score: 4"},
        {labs, "!set model.columns to ['tf', 'target']", ""},
        {labs, PATH, "columns: ['tf', 'target']"},
        {"source,from_gene,target\nx,a,b\nx,b,c\ny,c,d\n", "!may say where a row came from", ""},
        {"source,target,kind\na,x,owns\nb,x,owns\n", "a,x,b: a-x x-b", ""},
        {p, "!set model.threshold_below to the greatest", ""}, {p, PATH, "threshold_below: 0.05"},
        {p, "a,b,c,d: a-b b-c", "threshold: 1e-9, threshold_below: 0.05"},
        {p, "!raise it", "threshold_below: -1"}, {p, "a,b,c,d: a-c b-c", "threshold: 0.05"});
    ASSERT_SAID("warning: model.threshold drops the small values of 'adj.P.Val'");
    ASSERT_READINGS(A_NETWORK, {"a,b,0.001\nb,c,0.7\n", "a,b,c: b-c", "threshold: 0.01"});
    ASSERT_SAID("drops the small values");
    ASSERT_READINGS(
        A_NETWORK, {"source,tf,target\nx,a,c\nx,b,d\n", "!['tf', 'target']", ""},
        {"wife,husband,from,to\na,b,1990,1995\nb,c,1990,1995\n", "1990,1995: 1990-1995", ""});
    ASSERT_SAID("the columns 'wife' and 'husband' could hold the nodes too");
    ASSERT_READINGS(A_NETWORK,
                    {"from,to,-log10(pvalue)\na,b,3\nb,c,0.2\n", "a,b,c: a-b", "threshold: 2"});
    ASSERT_NO_WARNING();
    ASSERT_READINGS(
        A_NETWORK, {",a,b,c\na,0,0,9\nb,0,0,1\nc,9,1,0\n", "a,b,c: a-b b-c", "threshold_below: 2"});
    ASSERT_SAID("makes an edge of each 0");
}

START_TEST(reads_adjacency_lists)
{
    const char *even = "a b c\nb c d\nc d e\n",
               *even_network = "a,b,c,d,e: a-b a-c b-c b-d c-d c-e";
    ASSERT_READINGS(
        A_NETWORK, {"a b c d\nb c\nc d e\nd\ne\n", KITE, ""},
        {"#script.py\n# GMT today\n# \n1 2 3 4\n2 3\n3 4\n4\n5\n", "1,2,3,4,5: 1-2 1-3 1-4 2-3 3-4",
         ""},
        {"a: b, c, d\nb: c\nc: d, e\nd:\ne:\n", KITE, ""},
        {"a: b c d\nb: c\nc: d e\nd:\ne:\n", KITE, ""},
        {"a\tb,c,d\nb\tc\nc\td,e\nd\t\ne\n", KITE, ""},
        {"a,b,c,d\nb,c\nc,d,e\n", "!set model.format to adjlist", ""},
        {"node,neighbors\na,b,c,d\nb,c\nc,d,e\n", KITE, "format: adjlist"},
        {even, "!set model.format to adjlist", ""}, {even, even_network, "format: adjlist"},
        {"1 2 3\n2 3 4\n3 4 5\n4 5 1\n5 1 2\n", "!f: this could be an adjacency list", ""},
        {even, even_network, "format: sif"},
        {"a: [b, c]\nb: [c]\n", "!without brackets", "format: adjlist"},
        {"1 2 3\n2 3\n3 1 2\n", "!set model.format to adjlist", "score: none"},
        {"a\t\"b,c\"\nb\tc\n", "a,b,c,b,c: a-b,c b-c", "header: false"});
    ASSERT_SAID("warning: 'b,c' is read as one node");
}

START_TEST(reads_ncol)
{
    const char *rows = "a b 0.5\nb c\nc d 2\n";
    scratch_write("g.ncol", "x y 3\na b\nb c\n");
    ASSERT_READINGS(
        A_NETWORK, {rows, "!set model.format to ncol", ""}, {rows, PATH, "score: none"},
        {"", "x,y,a,b,c: x-y", "network: g.ncol, threshold: 2"},
        {"a b\nb heat shock\n", "!put names that hold spaces", "format: ncol, score: none"},
        {rows, "a,b,c,d: a-b=0.5 b-c=1 c-d=2", "format: ncol, ties: ordinal"});
    ASSERT_SAID("warning: f has 1 edge without a weight");
}

#define GAP "\t-\t-\t-\t-\t-"
#define MITAB(a, b, score, negative)                                                               \
    a "\t" b "\t-\t-\t-\t-\tpsi-mi:\"MI:0018\"(two hybrid)\tLi, X. (2001)\t-" GAP                  \
      "\t" score GAP GAP GAP GAP "\t" negative "\n"
#define INTERACTIONS                                                                               \
    MITAB("u:a|v:1", "u:b", "author score:high|intact-miscore:0.9", "false")                       \
    MITAB("u:b", "chebi:\"CHEBI:7\"", "x:5|intact-miscore:0.3(text)", "false")                     \
    MITAB("u:c", "-", "-", "false")                                                                \
    MITAB("u:a", "u:d", "-", "true") MITAB("u:b", "u:a", "-", "true")
#define INTERACTORS "u:a,u:b,chebi:CHEBI:7,u:c,u:d:"

START_TEST(reads_mitab)
{
    ASSERT_READINGS(
        A_NETWORK, {INTERACTIONS, INTERACTORS " u:a-u:b", "threshold: 0.5"},
        {INTERACTIONS, INTERACTORS " u:a?u:b u:b-chebi:CHEBI:7", "threshold: 1, score: x"},
        {"#ID(s) interactor A\tID(s) interactor B\nu:a\tu:b\nu:c\t-\n", "u:a,u:b,u:c: u:a-u:b", ""},
        {"#ID(s) interactor A\tID(s) interactor B\n" INTERACTIONS,
         INTERACTORS " u:a-u:b u:b-chebi:CHEBI:7", ""},
        {INTERACTIONS, INTERACTORS " u:a-u:b u:b-chebi:CHEBI:7", ""});
    ASSERT_SAID("2 negative interactions, which give no edge\n  1 row without a partner\n");
}

START_TEST(advises_only_what_makes_sense)
{
    const char *wide = "10 20 5 red\n20 30 7 blue\n30 40 2 green\n40 10 9 red\n20 40 9 red\n";
    const char *timed = "1 2 5 100\n2 3 7 101\n3 4 2 102\n4 1 9 103\n";
    ASSERT_READINGS(
        A_NETWORK, {wide, "!set model.format to edges", ""},
        {wide, "10,20,30,40: 10-20 10-40 20-30 20-40 30-40", "score: none"},
        {timed, "!set model.format to edges or matrix", "threshold: 3"},
        {timed, "1,2,3,4: 1-2 1-4 2-3", "threshold: 3, format: edges, score: 3"},
        {"Red Ash club1 {}\nWych Elm club1 {}\n", "!there are spaces in names", "columns: [1, 2]"},
        {"Red Ash club1\nWych Elm club1\nWych Elm club2\n", "!if names hold spaces", ""},
        {"Ann Lee Bo Chan\nAnn Chan Bo Lee\nBo Lee Ann Lee\n", "!cut at their spaces", ""},
        {"from to\nAnn Lee Bo\nCy Lee Bo\n", "!cut at their spaces", ""},
        {"Actor 2 Actor 3\nActor 3 Actor 4\nActor 2 Actor 5\n", "!cut at their spaces", ""},
        {"DL n=4\nformat=edgelist1\ndata:\n1 2\n", "!this is UCINET DL, not a table; export it",
         ""},
        {"dl ann\nann bo\n", "dl,ann,bo: dl-ann ann-bo", ""},
        {"graph G {\na -- b;\n}\n", "!Graphviz", ""}, {"PK\3\4", "!a workbook", ""});
}

START_TEST(skips_no_value_and_adds_no_node)
{
    scratch_write("n", "```text\na\nb\nc\nd\n```\n");
    ASSERT_READINGS(A_NETWORK, {"```csv\na,b\nb,c\nc,d\n```\n", PATH, "nodes: n"},
                    {"\"1,000\",999\n999,2\n", "2,999,1,000: 2-999 999-1,000", ""},
                    {"1'000'000;5\n5;20 000\n", "5,20 000,1'000'000: 5-20 000 5-1'000'000", ""});
    ASSERT_READINGS(A_VECTOR,
                    {"about 0.5\n2\n3\n", "!f:1: expected a finite number, not 'about 0.5'", ""},
                    {"~5\n2\n3\n", "!f:1", ""}, {"mean\nca. 5\n2\n3\n", "!f:2", ""},
                    {"about 0.5,2,3\n", "!f:1", ""}, {"Table 3.1\n2\n3\n", "2 3", ""},
                    {"Run 2\n2\n3\n", "2 3", ""});
}

void add_tests(TCase *tests)
{
    scratch_use(tests);
    tcase_add_test(tests, tells_two_modes_from_one);
    tcase_add_test(tests, finds_row_names_and_totals_at_the_far_side);
    tcase_add_test(tests, counts_rows_that_pass_for_comments);
    tcase_add_test(tests, makes_no_hub_of_a_missing_name);
    tcase_add_test(tests, doubts_a_first_row_of_numbers);
    tcase_add_test(tests, doubts_what_a_column_means);
    tcase_add_test(tests, reads_adjacency_lists);
    tcase_add_test(tests, reads_ncol);
    tcase_add_test(tests, reads_mitab);
    tcase_add_test(tests, advises_only_what_makes_sense);
    tcase_add_test(tests, skips_no_value_and_adds_no_node);
}
