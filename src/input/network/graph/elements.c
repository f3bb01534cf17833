#include "input/network/graph/elements.h"

#include "base/memory.h"
#include "input/text/unicode.h"

#include <stdlib.h>
#include <string.h>

static bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\n';
}

void field_set(struct field *field, const char *text, size_t length)
{
    for (; length && is_blank(*text); length--)
        text++;
    while (length && is_blank(text[length - 1]))
        length--;
    if (length >= sizeof field->text)
        length = fitting_length(text, sizeof field->text - 1);
    memcpy(field->text, text, length);
    field->text[length] = '\0';
    /* The file was simplified as a whole, but its character references were not. */
    unicode_simplify(field->text);
}

/* The character that "&...;" at `c` stands for, or 0. */
static unsigned long reference_at(const char *c, const char **after)
{
    static const struct {
        const char *name;
        char letter;
    } named[] = {{"&amp;", '&'}, {"&quot;", '"'}, {"&apos;", '\''}, {"&lt;", '<'}, {"&gt;", '>'}};
    for (size_t i = 0; i < COUNT_OF(named); i++) {
        if (strncmp(c, named[i].name, strlen(named[i].name)) == 0) {
            *after = c + strlen(named[i].name);
            return (unsigned long)named[i].letter;
        }
    }
    if (c[1] != '#')
        return 0;
    char *end;
    const unsigned long code = c[2] == 'x' ? strtoul(c + 3, &end, 16) : strtoul(c + 2, &end, 10);
    *after = end + 1;
    return *end == ';' ? code : 0;
}

void field_decode(struct field *field, const char *text, const char *end)
{
    char decoded[2 * sizeof *field];
    size_t length = 0;
    while (text < end && length + 4 < sizeof decoded) {
        const char *after = text;
        const size_t bytes =
            *text == '&' ? unicode_encode(reference_at(text, &after), decoded + length) : 0;
        if (bytes)
            text = after;
        else
            decoded[length] = *text++;
        length += bytes ? bytes : 1;
    }
    decoded[length] = '\0';
    field_set(field, decoded, text < end ? fitting_length(decoded, length - 4) : length);
}

enum status elements_create(struct elements *elements, struct table *table)
{
    *elements = (struct elements){.table = table};
    /* Each attribute but a few of Pajek's is named in the file, with a byte after its name. */
    const size_t most = table->source.length / 2 + 10;
    for (size_t kind = 0; kind < 2; kind++) {
        elements->attributes[kind] =
            calloc(most < MAX_ATTRIBUTES ? most : MAX_ATTRIBUTES, sizeof(struct attribute));
        if (!elements->attributes[kind])
            return OUT_OF_MEMORY(table->error);
    }
    return STATUS_OK;
}

void elements_free(struct elements *elements)
{
    for (size_t kind = 0; kind < 2; kind++) {
        names_free(&elements->names[kind]);
        free(elements->attributes[kind]);
    }
}

enum status elements_declare(struct elements *elements, enum element_kind kind, const char *name,
                             size_t *index)
{
    struct table *table = elements->table;
    TRY(table_locate(table, names_add(&elements->names[kind], name, index, table->error)));
    if (*index >= MAX_ATTRIBUTES)
        return BAD_ROW(table,
                       "%s have more than %zu attributes, which is the limit; save the graph with "
                       "those that the model needs",
                       kind == ELEMENT_NODE ? "nodes" : "edges", MAX_ATTRIBUTES);
    return STATUS_OK;
}

void element_begin(struct elements *elements, enum element_kind kind)
{
    elements->kind = kind;
    elements->ends[0].text[0] = elements->ends[1].text[0] = '\0';
    elements->is_arc = elements->is_directed;
    elements->serial++;
    elements->given_count = 0;
}

void element_set(struct elements *elements, size_t index, const char *text)
{
    struct attribute *attribute = &elements->attributes[elements->kind][index];
    if (attribute->serial != elements->serial)
        elements->given[elements->given_count++] = index;
    attribute->serial = elements->serial;
    field_set(&attribute->value, text, strlen(text));
}

enum status element_set_named(struct elements *elements, const char *name, const char *text)
{
    size_t index;
    TRY(elements_declare(elements, elements->kind, name, &index));
    element_set(elements, index, text);
    return STATUS_OK;
}

enum status element_end(struct elements *elements)
{
    struct table *table = elements->table;
    const bool is_node = elements->kind == ELEMENT_NODE;
    if (!*elements->ends[0].text || (!is_node && !*elements->ends[1].text))
        return BAD_ROW(table, "%s",
                       is_node ? "this node has no id" : "this edge lacks a source or a target");
    return table_locate(table, elements->listen(elements->listener, elements));
}

const char *element_value(const struct elements *elements, size_t index)
{
    if (index == NAME_ABSENT)
        return "";
    const struct attribute *attribute = &elements->attributes[elements->kind][index];
    return attribute->serial == elements->serial ? attribute->value.text : attribute->fallback.text;
}
