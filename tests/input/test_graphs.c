/* GraphML, GML and Pajek. Most cases are one path, and a node without edges. */
#include "input/bounds.h"
#include "support/readings.h"

#include <string.h>

#define PATH "a,b,c,d: a-b b-c"
#define LEVELS "a,b,c,d: a-b=2 b-c=0.5"
#define PEOPLE "age: 30 41.5 nan 7; sex: 'm' 'w' 'm' 'm'"

#define GRAPHML(keys, direction, body)                                                             \
    "<?xml version='1.0' encoding='ISO-8859-1'?>\n<graphml "                                       \
    "xmlns='http://graphml.graphdrawing.org/xmlns'>" keys "\n<graph edgedefault='" direction       \
    "'>\n" body "</graph></graphml>"
#define XML_NODES "<node id='a'/><node id='b'/><node id='c'/><node id='d'/>\n"
#define XML_EDGES "<edge source='a' target='b'/>\n<edge source='c' target='b'/>"
#define GML_NODES                                                                                  \
    "node [ id 7 label \"a\" ] node [ id 1 label \"b\" graphics [ x 1 Line [ ] ] ]\nnode [ id 2 "  \
    "label \"c\" ] node [ id 3 label \"d\" ]\n"
#define GML_EDGES "edge [ source 7 target 1 ] edge [ target 1 source 2 ]\n"
#define VERTICES "*Vertices 4\n1 \"a\"\n3 c\n2 \"b\"\n4 \"d\"\n"

START_TEST(reads_graphml)
{
    const char *weights = GRAPHML(
        "<key id='w' for='edge' attr.name='weight'><default>2</default></key>", "undirected",
        XML_NODES "<edge source='a' target='b'/><edge source='b' target='c'><data key='w'> 0.5 "
                  "</data></edge>");
    const char *labelled = GRAPHML(
        "<key id='k' for='node' attr.name='name'/>", "undirected",
        "<edge source='n0' target='n1'/><node id='n0'><data key='k'>Zoe&#x308;</data></node><node "
        "id='n1'><data key='k'><![CDATA[R&D]]> é</data></node>");
    ASSERT_READINGS(
        A_NETWORK, {GRAPHML("", "undirected", XML_NODES XML_EDGES), PATH, ""},
        {GRAPHML("", "undirected", XML_NODES XML_EDGES), PATH, "symmetrise: both"},
        {GRAPHML("", "directed", XML_NODES XML_EDGES),
         "!from 'a' to 'b', and none back; set model.symmetrise", ""},
        {GRAPHML("", "directed", XML_NODES XML_EDGES), PATH, "symmetrise: either"},
        {GRAPHML("", "directed",
                 XML_NODES XML_EDGES
                 "<edge source='b' target='a'/><edge source='c' target='d' directed='false'/>"),
         "a,b,c,d: a-b c-d", "symmetrise: both"},
        {weights, "!f:5: 'weight' is 2 here", ""}, {weights, LEVELS, "ties: ordinal"},
        {weights, "a,b,c,d: a-b", "threshold: 1"}, {weights, PATH, "score: none"},
        {weights, "!have no attribute 'mass'", "score: mass"},
        {labelled, "Zoë,R&D é: Zoë-R&D é", ""}, {labelled, "n0,n1: n0-n1", "labels: none"},
        {labelled, "!have no attribute 'title'", "labels: title"},
        {GRAPHML("<key id='g' for='node' yfiles.type='nodegraphics'/>", "undirected",
                 "<node id='n0'><data "
                 "key='g'><y:ShapeNode><y:NodeLabel>a<y:LabelModel/></y:NodeLabel></y:ShapeNode></"
                 "data></node><node id='n1'/><edge source='n0' target='n1'/>"),
         "a,n1: a-n1", ""},
        {GRAPHML("", "undirected", XML_NODES XML_EDGES), "!this is GraphML, not a table",
         "format: edges"});
    ASSERT_READINGS(COVARIATES,
                    {GRAPHML("<key id='0' for='node' attr.name='age'/><key id='1' "
                             "attr.name='sex'><default>m</default></key>",
                             "undirected",
                             "<node id='a'><data key='0'>30</data></node><node id='b'><data "
                             "key='1'>w</data><data key='0'>41.5</data></node><node id='c'/><node "
                             "id='d'><data key='0'>7</data></node>" XML_EDGES),
                     PEOPLE, ""});
}

START_TEST(refuses_bad_graphml)
{
    scratch_write("secret", "a");
    ASSERT_READINGS(A_NETWORK,
                    {"<!DOCTYPE graphml [<!ENTITY x SYSTEM 'secret'>]><graphml><graph><node "
                     "id='&x;'/></graph></graphml>",
                     "!f:1: entities and other definitions", ""},
                    {"<!DOCTYPE graphml SYSTEM 'secret'><graphml><graph>" XML_NODES XML_EDGES
                     "</graph></graphml>",
                     PATH, ""},
                    {"<!DOCTYPE graphml SYSTEM 'secret'><graphml><graph><node id='a'><data "
                     "key='label'>&x;</data></node></graph></graphml>",
                     "!&x; is not defined", ""},
                    {"<graphml><graph>" XML_NODES XML_EDGES, "!f:3: not valid XML", ""},
                    {GRAPHML("", "undirected", XML_NODES "<edge source='a' target='e'/>"),
                     "!f:5: this edge ends at 'e'", ""},
                    {GRAPHML("", "undirected", XML_NODES "<node id='a'/>"),
                     "!f:5: two nodes have the id 'a'", ""},
                    {GRAPHML("", "undirected", XML_NODES "<edge source='a'/>"),
                     "!lacks a source or a target", ""},
                    {GRAPHML("", "undirected", "<node id='g'><graph/></node>"), "!ungroup", ""},
                    {GRAPHML("", "undirected", XML_NODES "<hyperedge/>"), "!hyperedge", ""},
                    {GRAPHML("<graph/>", "undirected", XML_NODES), "!a second graph", ""},
                    {GRAPHML("", "undirected", ""), "!holds no nodes", ""},
                    {"<?xml version='1.0'?><gexf/>", "!save a network as GraphML", ""});
}

START_TEST(reads_gml)
{
    const char *weights =
        "graph [" GML_NODES
        "edge [ source 7 target 1 value 2 ] edge [ source 1 target 2 value 0.5 ] ]";
    ASSERT_READINGS(
        A_NETWORK, {"graph [" GML_NODES GML_EDGES "]", PATH, ""},
        {"# a note\nCreator \"graph [\"\nVersion 1\ngraph\n[\n" GML_EDGES GML_NODES "]\n", PATH,
         ""},
        {"graph [" GML_NODES GML_EDGES "directed 1 ]", "!the network is directed", ""},
        {weights, "!'value' is 2 here", ""}, {weights, LEVELS, "ties: ordinal"},
        {"graph[node[id 1 label\"Zo&#235; &amp; \\\"Co\\\"\"]node[id 2]edge[source 1 target 2]]",
         "Zoë & \\\"Co\\\",2: Zoë & \\\"Co\\\"-2", ""},
        {"graph [ node [ id 1 label \"x\" ] node [ id 2 label \"x\" ] edge [ source 1 target 2 ] ]",
         "1,2: 1-2", ""},
        {"graph [" GML_NODES GML_EDGES, "!the file ends before its lists do", ""},
        {"graph [ node [ id 1 label \"a ] ]", "!f:1: a quote opens here", ""},
        {"graph [ node [ id 1 label Ann Lee ] ]", "!put text that holds spaces in double quotes",
         ""},
        {"graph [" GML_NODES GML_EDGES "] graph [ ]", "!a second graph", ""});
    const char *people = "graph [ node [ id 0 label \"d\" age 7 sex \"m\" ] node [ id 7 label "
                         "\"a\" age 30 sex \"m\" ] node [ id 1 label \"b\" age 41.5 sex \"w\" ] "
                         "node [ id 2 label \"c\" age NAN sex \"m\" ]" GML_EDGES "]";
    scratch_write("p", "name,age\nc,1\nb,2\na,3\n");
    ASSERT_READINGS(
        COVARIATES, {people, PEOPLE, "nodes: [a, b, c, d]"},
        {people, "age: 3 2 1; sex: 'm' 'w' 'm'", "largest_component: true, node_covariates: p"});
}

START_TEST(reads_pajek)
{
    ASSERT_READINGS(
        A_NETWORK,
        {"% a note\n*Network x\n" VERTICES "*Arcs\n*Edges\n1 2\n3 2 1 c Blue\n", PATH, ""},
        {"*vertices 3\n*edgeslist\n2 1 3\n", "1,2,3: 1-2 2-3", ""},
        {VERTICES "*Arcslist\n2 1 3\n1 2\n", "a,b,c,d: a-b", "symmetrise: both"},
        {VERTICES "*Arcs\n1 2\n2 3\n", "!the network is directed", ""},
        {VERTICES "*Edges\n1 2 2\n2 3 0.5\n", LEVELS, "ties: ordinal"},
        {VERTICES "*Matrix\n0 2 0 0\n2 0 .5 0 0 .5\n0 0\n0 0 0 0\n", LEVELS, "ties: ordinal"},
        {VERTICES "*Matrix\n0 1 0 0\n1 0 0 0\n", "!ends after 8 of its 16 values", ""},
        {"*Vertices 4 2\n*Matrix\n1 0\n1 1\n", "1,2,3,4: 1?2 1-3 2-3 2-4 3?4", "two_mode: true"},
        {VERTICES "*Edges\n0 1\n", "!f:7: expected a vertex's number from 1 to 4", ""},
        {VERTICES "*Edges :1 \"likes\"\n1 2\n*Edges :2 \"hates\"\n2 3\n",
         "!f:8: a second kind of tie", ""},
        {VERTICES "*Edges\n1 2\n*Network y\n", "!a second network", ""},
        {"*Vertices 2\n1 Ann Lee\n2 Bo\n*Edges\n1 2\n", "!f:2: put a label that holds spaces", ""},
        {"*Vertices 4 2\n*Edges\n1 3\n4 2\n", "1,2,3,4: 1-3 2-4", ""});
    ck_assert(strstr(last_description, "warning: f looks two-mode"));
    ASSERT_READINGS(COVARIATES,
                    {VERTICES
                     "*Edges\n1 2\n*Vector age.vec\n*Vertices 4\n30\n41.5\nNA\n7\n*Partition year "
                     "of study\n*Vertices 4\n1\n2\n1\n1\n",
                     "age: 30 41.5 nan 7; year of study: 1 2 1 1", ""},
                    {"*Vertices 2\n1 a 0.1 0.2 box sex m\n2 b 0.3 0.4 box sex w\n*Edges\n1 2\n",
                     "x: 0.1 0.3; y: 0.2 0.4; shape: 'box' 'box'; sex: 'm' 'w'", ""});
}

static void assert_limit(const char *before, const char *piece, size_t times, const char *words)
{
    struct text text = {0};
    text_append(&text, "%s", before);
    for (size_t i = 0; i < times; i++)
        for (const char *c = piece; *c; c += strcspn(c, "@"), c += *c == '@') {
            text_append(&text, "%.*s", (int)strcspn(c, "@"), c);
            if (strchr(c, '@'))
                text_append(&text, "%zu", i);
        }
    scratch_write("f", text.data);
    text_free(&text);
    ASSERT_READINGS(A_NETWORK, {NULL, words, ""});
}

START_TEST(keeps_to_the_limits)
{
    assert_limit("<graphml><graph>", "<node id='@'/>", MAX_NODES + 1, "!more than 500000 nodes");
    assert_limit("graph [", "node [ id @ ]", MAX_NODES + 1, "!more than 500000 nodes");
    assert_limit("graph [ node [ id 1", " a@ 1", MAX_ATTRIBUTES + 1, "!more than 1000 attributes");
    assert_limit("<graphml>", "<a>", 200, "!tags 100 deep");
    assert_limit("<graphml>", "<a@/>", 3000, "!2000 distinct names");
    assert_limit("<graphml><graph><node id='", "@xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx",
                 100000, "!longer than 4 MiB");
    assert_limit("graph [", "a [ ", 100000, "!the file ends before its lists do");
    assert_limit("*Vertices 1\n1 ", "x", MAX_NAME_BYTES + 1, "!longer than 1000 bytes");
    ASSERT_READINGS(
        A_NETWORK, {"*Vertices 999999999999\n", "!more than 500000 nodes", ""},
        {"*Vertices 999999999999\n", "!more than 500000 nodes", "largest_component: true"},
        {"*Vertices 20000\n*Edges\n5 20000\n", "5,20000: 5-20000", "largest_component: true"});
}

void add_tests(TCase *tests)
{
    scratch_use(tests);
    tcase_add_test(tests, reads_graphml);
    tcase_add_test(tests, refuses_bad_graphml);
    tcase_add_test(tests, reads_gml);
    tcase_add_test(tests, reads_pajek);
    tcase_add_test(tests, keeps_to_the_limits);
}
