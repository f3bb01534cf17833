#include "input/network/edge_list/known_headings.h"

#include "base/memory.h"
#include "input/table/body.h"

#include <ctype.h>
#include <string.h>

#define SEARCHED_COLUMNS ((size_t)64)

/* In lower case, and with only its letters and digits. */
struct plain {
    char text[48];
};

static struct plain plain_of(const char *heading)
{
    struct plain plain = {""};
    for (size_t length = 0; *heading && length + 1 < sizeof plain.text; heading++)
        if (isalnum((unsigned char)*heading) || *heading & 0x80)
            plain.text[length++] = (char)tolower((unsigned char)*heading);
    return plain;
}

static bool is_noun(const char *word)
{
    static const char *const nouns[] = {
        "node",    "nodeid", "nodename", "vertex", "protein", "gene",          "interactor",
        "id",      "name",   "symbol",   "item",   "actor",   "person",        "user",
        "var",     "col",    "column",   "v",      "x",       "idsinteractor", "preferredname",
        "partner", NULL};
    return word_index(word, nouns) >= 0;
}

/* Whether the headings are the two words, perhaps with the same noun before or after. */
static bool differ_by(const char *a, const char *b, const char *first, const char *second,
                      bool needs_noun)
{
    const size_t m = strlen(first), n = strlen(second), length = strlen(a);
    if (length < m || strlen(b) != length - m + n)
        return false;
    if (!needs_noun && strncmp(a, first, m) == 0 && strncmp(b, second, n) == 0 &&
        strcmp(a + m, b + n) == 0)
        return !a[m] || is_noun(a + m);
    struct plain stem = {""};
    memcpy(stem.text, a, length - m);
    return strcmp(a + length - m, first) == 0 && strcmp(b + length - m, second) == 0 &&
           strncmp(a, b, length - m) == 0 && is_noun(stem.text);
}

static bool are_ends(const char *a, const char *b)
{
    static const struct {
        const char *first, *second;
        bool needs_noun;
    } pairs[] = {{"from", "to", false},   {"source", "target", false},
                 {"src", "dst", false},   {"source", "destination", false},
                 {"bait", "prey", false}, {"ego", "alter", false},
                 {"row", "col", false},   {"sender", "receiver", false},
                 {"1", "2", true},        {"a", "b", true}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (differ_by(a, b, pairs[i].first, pairs[i].second, pairs[i].needs_noun))
            return true;
    return false;
}

bool heading_is_biogrid_end(const char *heading)
{
    static const char *const words[] = {"officialsymbolinteractora", "officialsymbola", NULL};
    return word_index(plain_of(heading).text, words) >= 0;
}

bool headings_find_ends(const struct table *table, size_t ends[2])
{
    const size_t count = table->filled < SEARCHED_COLUMNS ? table->filled : SEARCHED_COLUMNS;
    struct plain plain[SEARCHED_COLUMNS];
    for (size_t i = 0; i < count; i++) {
        plain[i] = plain_of(table_text(table, i));
        if (i + 1 < count && heading_is_biogrid_end(table_text(table, i))) {
            ends[0] = i;
            ends[1] = i + 1;
            return true;
        }
    }
    for (ends[0] = 0; ends[0] < count; ends[0]++)
        for (ends[1] = 0; ends[1] < count; ends[1]++)
            if (are_ends(plain[ends[0]].text, plain[ends[1]].text))
                return true;
    return false;
}

bool headings_find_cytoscape(const struct table *table, size_t *name, size_t *interaction)
{
    *name = *interaction = SIZE_MAX;
    for (size_t i = 0; i < table->filled; i++) {
        if (strcmp(table_text(table, i), "shared name") == 0)
            *name = i;
        if (strcmp(table_text(table, i), "shared interaction") == 0)
            *interaction = i;
    }
    return *name != SIZE_MAX && *interaction != SIZE_MAX;
}

bool heading_is_score(const char *heading)
{
    static const char *const words[] = {"weight", "weights", "score", "combinedscore", "value",
                                        "count",  "freq",    "edge",  "confidence",    NULL};
    return word_index(plain_of(heading).text, words) >= 0;
}

bool heading_is_identifier(const char *heading)
{
    const size_t length = strlen(heading);
    return strcmp(heading, "SUID") == 0 ||
           (length >= 2 && strcasecmp(heading + length - 2, "id") == 0 &&
            (length == 2 || !isalpha((unsigned char)heading[length - 3])));
}

/* A known word, or a phrase of them such as "Gene symbol". */
bool heading_names_nodes(const char *text)
{
    static const char *const words[] = {"name",   "names", "node",    "nodes",      "id",   "label",
                                        "vertex", "V1",    "protein", "proteins",   "gene", "genes",
                                        "symbol", "#node", "shared",  "identifier", NULL};
    struct excerpt phrase = excerpt_of(text, 60);
    char *rest, *word = strtok_r(phrase.text, " _.", &rest);
    const bool has_words = word != NULL;
    while (word && word_index(word, words) >= 0)
        word = strtok_r(NULL, " _.", &rest);
    return (has_words && !word) || is_index_heading(text);
}

bool heading_is_smaller_for_ties(const char *heading)
{
    static const char *const words[] = {"p",    "q",    "padj",   "adjp", "pcorr", "pbonf",
                                        "dist", "eval", "evalue", "km",   NULL};
    static const char *const parts[] = {"pval",    "qval",     "fdr",       "fwer",
                                        "padjust", "distance", "dissimilar"};
    const struct plain plain = plain_of(heading);
    bool is_known = word_index(plain.text, words) >= 0;
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        is_known |= strstr(plain.text, parts[i]) != NULL;
    return is_known && !strstr(plain.text, "log") && !strstr(plain.text, "inv");
}
