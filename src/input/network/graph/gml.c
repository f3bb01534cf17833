/* GML: nested lists of keys and values, as in graph [ node [ id 1 label "a" ] ]. */
#include "input/network/graph/elements.h"

#include <string.h>

enum token {
    TOKEN_END, /* of the file, or after a failure */
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_WORD,
    TOKEN_STRING,
};

struct gml {
    struct elements *elements;
    struct table *table;
    const char *at;
    size_t line;
    struct field key, value;
};

/* The format has no escapes, but some programs write \" within a string. A string that ends with a
 * backslash has no other quote on its line, or else a key comes next. */
static bool is_escaped(const char *quote)
{
    const char *next = quote + 1 + strcspn(quote + 1, "\"\n");
    return quote[-1] == '\\' && *next == '"' && (quote[1] != ' ' || next[-1] != ' ');
}

static enum token next_token(struct gml *file, struct field *field)
{
    const char *c = file->at;
    for (; *c && strchr(" \t\n#", *c); c += *c == '#' ? strcspn(c, "\n") : 1)
        file->line += *c == '\n';
    file->table->row.line = file->line;
    file->at = c + (*c != '\0');
    if (!*c || *c == '[' || *c == ']')
        return !*c ? TOKEN_END : *c == '[' ? TOKEN_OPEN : TOKEN_CLOSE;
    if (*c != '"') {
        file->at = c + strcspn(c, " \t\n[]\"");
        field_set(field, c, (size_t)(file->at - c));
        return TOKEN_WORD;
    }
    const char *end = c + 1;
    for (; *end && (*end != '"' || is_escaped(end)); end++)
        file->line += *end == '\n';
    if (!*end) {
        table_fail(file->table, file->table->row.line, "a quote opens here and is never closed");
        return TOKEN_END;
    }
    field_decode(field, c + 1, end);
    file->at = end + 1;
    return TOKEN_STRING;
}

/* Reads a key and what follows it. Gives TOKEN_CLOSE at the end of a list, and TOKEN_END at the end
 * of the file, which is a failure inside one. */
static enum token next_entry(struct gml *file, bool is_in_list)
{
    struct table *table = file->table;
    const enum token key = next_token(file, &file->key);
    if (key == (is_in_list ? TOKEN_CLOSE : TOKEN_END))
        return key;
    const enum token value = key == TOKEN_WORD ? next_token(file, &file->value) : key;
    if (value == TOKEN_END)
        table_fail(table, table->row.line, "the file ends before its lists do");
    else if (key != TOKEN_WORD)
        table_fail(table, table->row.line, "expected a key of GML, such as node or label");
    else if (value == TOKEN_CLOSE)
        table_fail(table, table->row.line,
                   "'%s' has no value; put text that holds spaces in double quotes",
                   SHOWN(file->key.text));
    return table->status == STATUS_OK ? value : TOKEN_END;
}

static bool is_key(const struct gml *file, const char *key)
{
    return strcasecmp(file->key.text, key) == 0;
}

static enum status skip_list(struct gml *file)
{
    for (size_t depth = 1; depth && file->table->status == STATUS_OK;) {
        const enum token token = next_entry(file, true);
        depth += token == TOKEN_OPEN;
        depth -= token == TOKEN_CLOSE;
    }
    return file->table->status;
}

static enum status read_element(struct gml *file, enum element_kind kind)
{
    struct elements *elements = file->elements;
    const size_t line = file->line;
    element_begin(elements, kind);
    for (enum token token; (token = next_entry(file, true)) != TOKEN_CLOSE;) {
        if (token == TOKEN_END)
            return file->table->status;
        const bool is_target = kind == ELEMENT_EDGE && is_key(file, "target");
        if (token == TOKEN_OPEN)
            TRY(skip_list(file));
        else if (is_target || is_key(file, kind == ELEMENT_NODE ? "id" : "source"))
            memcpy(elements->ends[is_target].text, file->value.text, strlen(file->value.text) + 1);
        else if (kind == ELEMENT_EDGE && is_key(file, "directed")) /* Gephi's */
            elements->is_arc = strcmp(file->value.text, "0") != 0;
        else
            TRY(element_set_named(elements, file->key.text, file->value.text));
    }
    file->table->row.line = line;
    return element_end(elements);
}

static enum status read_graph(struct gml *file)
{
    for (enum token token; (token = next_entry(file, true)) != TOKEN_CLOSE;) {
        if (token == TOKEN_END)
            return file->table->status;
        if (token == TOKEN_OPEN && (is_key(file, "node") || is_key(file, "edge")))
            TRY(read_element(file, is_key(file, "node") ? ELEMENT_NODE : ELEMENT_EDGE));
        else if (token == TOKEN_OPEN)
            TRY(skip_list(file));
        else if (is_key(file, "directed"))
            file->elements->is_directed = strcmp(file->value.text, "0") != 0;
    }
    return STATUS_OK;
}

enum status gml_parse(struct elements *elements)
{
    struct table *table = elements->table;
    struct gml file = {.elements = elements, .table = table, .at = table->source.text, .line = 1};
    size_t graphs = 0;
    for (enum token token; (token = next_entry(&file, false)) != TOKEN_END;) {
        if (token != TOKEN_OPEN)
            continue;
        if (is_key(&file, "graph") && graphs++)
            return BAD_ROW(table, "a second graph begins here; save each in a file of its own");
        TRY(is_key(&file, "graph") ? read_graph(&file) : skip_list(&file));
    }
    return table->status;
}
