#include "input/table/foreign.h"

#include "base/memory.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

#define SEARCHED_BYTES ((size_t)1 << 16)
#define BLANKS " \t\n"
#define AS_CSV "save the data as CSV"
#define AS_GRAPHML "save the network as GraphML, GML, Pajek or CSV"

static bool begins(const char *text, const char *start)
{
    return strncasecmp(text, start, strlen(start)) == 0;
}

static bool soon_has(const char *text, const char *piece)
{
    for (size_t i = 0; text[i] && i < SEARCHED_BYTES; i++)
        if (begins(text + i, piece))
            return true;
    return false;
}

static const char *skip_comments(const char *text)
{
    for (text += strspn(text, BLANKS); *text == '#' || *text == '%' || begins(text, "```") ||
                                       begins(text, "/*") || begins(text, "//");
         text += strspn(text, BLANKS))
        text += strcspn(text, "\n");
    return text;
}

/* A few keys and values, such as Creator "igraph", may come before "graph [". */
static bool is_gml(const char *text)
{
    for (int entry = 0; entry < 10 && isalpha((unsigned char)*text); entry++) {
        const size_t length = strcspn(text, BLANKS "[");
        const char *value = text + length + strspn(text + length, BLANKS);
        if (*value == '[')
            return length == strlen("graph") && begins(text, "graph");
        const char *end =
            *value == '"' ? strchrnul(value + 1, '"') : value + strcspn(value, BLANKS);
        text = skip_comments(end + (*end != '\0'));
    }
    return false;
}

static bool is_ucinet(const char *text)
{
    return begins(text, "dl") && text[2] && strchr(BLANKS ",", text[2]) &&
           (soon_has(text, "data:") || soon_has(text, "labels:") || soon_has(text, "format ="));
}

static bool is_dot(const char *text)
{
    const size_t line = strcspn(text, "\n");
    return (begins(text, "graph") || begins(text, "digraph") || begins(text, "strict ")) &&
           (text[line - 1] == '{' || (text[line] && text[line + 1] == '{') ||
            (memchr(text, '{', line) && memchr(text, ';', line)));
}

const struct foreign *foreign_detect(const char *text)
{
    static const struct foreign graphml = {FOREIGN_GRAPHML, "GraphML", AS_CSV};
    static const struct foreign gml = {FOREIGN_GML, "GML", AS_CSV};
    static const struct foreign dot = {FOREIGN_OTHER, "Graphviz's DOT", "convert it with gv2gml"};
    static const struct foreign ucinet = {
        FOREIGN_OTHER, "UCINET DL",
        "export it from UCINET or Gephi as Pajek, or convert it with igraph in R: "
        "write_graph(read_graph(FILE, \"dl\"), \"network.graphml\", \"graphml\")"};
    static const struct {
        const char *start;
        struct foreign foreign;
    } starts[] = {
        {"*Vertices", {FOREIGN_PAJEK, "a Pajek file", AS_CSV}},
        {"*Network", {FOREIGN_PAJEK, "a Pajek file", AS_CSV}},
        {"*Description", {FOREIGN_PAJEK, "a Pajek file", AS_CSV}},
        {"<gexf", {FOREIGN_OTHER, "Gephi's GEXF", AS_GRAPHML}},
        {"nodedef>", {FOREIGN_OTHER, "GDF", AS_GRAPHML}},
        {"<?xml",
         {FOREIGN_OTHER, "XML other than GraphML, such as GEXF or XGMML",
          "save a network as GraphML, and other data as CSV"}},
        {"<!DOCTYPE", {FOREIGN_OTHER, "a web page", "download the raw file, or " AS_CSV}},
        {"<html", {FOREIGN_OTHER, "a web page", "download the raw file, or " AS_CSV}},
        {"{\"", {FOREIGN_OTHER, "JSON", AS_CSV}},
        {"{\n", {FOREIGN_OTHER, "JSON", AS_CSV}},
        {"[[", {FOREIGN_OTHER, "a list in brackets", AS_CSV}},
        {"[\n", {FOREIGN_OTHER, "a list in brackets", AS_CSV}},
        {"version https://git-lfs",
         {FOREIGN_OTHER, "a Git LFS pointer", "fetch the file with git lfs pull"}},
    };
    text = skip_comments(text);
    const bool is_xml = begins(text, "<?xml") || begins(text, "<!") || begins(text, "<graphml");
    if (is_xml && !begins(text, "<!DOCTYPE html") &&
        (soon_has(text, "<graphml") || soon_has(text, ":graphml ")))
        return &graphml;
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        if (begins(text, starts[i].start))
            return &starts[i].foreign;
    return is_gml(text) ? &gml : is_ucinet(text) ? &ucinet : is_dot(text) ? &dot : NULL;
}
