/* GraphML, through expat. Nothing outside the file is read, and no entity may be declared. */
#include "input/network/graph/elements.h"

#include <expat.h>
#include <stdlib.h>
#include <string.h>

#define CHUNK_BYTES (MIB / 4)
/* Expat keeps every distinct name of a tag or of its attributes, and every open tag. */
#define MAX_XML_NAMES ((size_t)2000)
#define MAX_XML_DEPTH ((size_t)100)
#define MAX_KEYS (3 * MAX_ATTRIBUTES)

struct graphml {
    struct elements *elements;
    XML_Parser parser;
    struct names xml_names, keys;
    size_t attribute_of[MAX_KEYS][2]; /* for nodes and for edges, or NAME_ABSENT */
    size_t depth, graphs;
    size_t element_depth, element_line; /* of the open node or edge; 0 if there is none */
    size_t key;                         /* of the open <key> or <data> */
    size_t text_depth;                  /* of the tag whose text is being gathered, or 0 */
    char text[2 * sizeof(struct field)];
    size_t length;
    size_t parsed; /* bytes up to the last event */
};

static const char *local_name(const char *name)
{
    const char *colon = strrchr(name, ':');
    return colon ? colon + 1 : name;
}

static const char *find(const char **pairs, const char *name, const char *fallback)
{
    for (; *pairs; pairs += 2)
        if (strcmp(*pairs, name) == 0)
            return pairs[1];
    return fallback;
}

static enum status admit(struct graphml *file, const char *tag, const char **pairs)
{
    struct table *table = file->elements->table;
    size_t index;
    TRY(table_locate(table, names_add(&file->xml_names, tag, &index, table->error)));
    for (; *pairs; pairs += 2)
        TRY(table_locate(table, names_add(&file->xml_names, *pairs, &index, table->error)));
    if (file->xml_names.count > MAX_XML_NAMES || file->depth > MAX_XML_DEPTH)
        return BAD_ROW(table, "the limits are %zu distinct names in tags, and tags %zu deep",
                       MAX_XML_NAMES, MAX_XML_DEPTH);
    if (file->depth == 1 && strcmp(local_name(tag), "graphml") != 0)
        return BAD_ROW(table, "GraphML begins with <graphml>, not <%s>", SHOWN(tag));
    return STATUS_OK;
}

static enum status open_key(struct graphml *file, const char **pairs)
{
    static const char *const kinds[] = {"node", "edge"};
    struct table *table = file->elements->table;
    const char *id = find(pairs, "id", ""), *domain = find(pairs, "for", "all");
    const size_t known = file->keys.count;
    if (known == MAX_KEYS)
        return BAD_ROW(table, "more than %zu keys, which is the limit", MAX_KEYS);
    /* Some programs use one id for a key of the nodes and one of the edges. */
    TRY(table_locate(table, names_add(&file->keys, id, &file->key, table->error)));
    size_t *attributes = file->attribute_of[file->key];
    if (file->key == known)
        attributes[ELEMENT_NODE] = attributes[ELEMENT_EDGE] = NAME_ABSENT;
    const char *name = find(pairs, "attr.name", "");
    for (size_t kind = 0; kind < 2 && !find(pairs, "yfiles.type", NULL); kind++)
        if (strcmp(domain, kinds[kind]) == 0 || strcmp(domain, "all") == 0)
            TRY(elements_declare(file->elements, (enum element_kind)kind, *name ? name : id,
                                 &attributes[kind]));
    return STATUS_OK;
}

static enum status open_graph(struct graphml *file, const char **pairs)
{
    struct table *table = file->elements->table;
    if (file->element_depth)
        return BAD_ROW(table, "a graph lies inside a node or an edge here; ungroup the nodes");
    if (file->graphs++)
        return BAD_ROW(table, "a second graph begins here; save each in a file of its own");
    file->elements->is_directed = strcmp(find(pairs, "edgedefault", ""), "directed") == 0;
    return STATUS_OK;
}

static enum status open_element(struct graphml *file, enum element_kind kind, const char **pairs)
{
    static const char *const ends[2][2] = {{"id", ""}, {"source", "target"}};
    struct elements *elements = file->elements;
    if (file->element_depth)
        return BAD_ROW(elements->table, "a node or an edge lies inside another here");
    element_begin(elements, kind);
    for (size_t k = 0; k < 2; k++) {
        const char *id = find(pairs, ends[kind][k], "");
        field_set(&elements->ends[k], id, strlen(id));
    }
    double is_arc;
    if (cell_read(find(pairs, "directed", ""), &is_arc) == CELL_BINARY)
        elements->is_arc = is_arc == 1;
    file->element_depth = file->depth;
    file->element_line = elements->table->row.line;
    return STATUS_OK;
}

static void gather_text(struct graphml *file)
{
    file->text_depth = file->depth;
    file->length = 0;
}

static enum status open_data(struct graphml *file, const char *key)
{
    const enum element_kind kind = file->elements->kind;
    struct table *table = file->elements->table;
    const size_t known = file->keys.count;
    if (known == MAX_KEYS)
        return BAD_ROW(table, "more than %zu keys, which is the limit", MAX_KEYS);
    TRY(table_locate(table, names_add(&file->keys, key, &file->key, table->error)));
    gather_text(file);
    /* Gephi leaves some keys undeclared, such as weight and label. */
    for (size_t k = 0; file->key == known && k < 2; k++)
        file->attribute_of[known][k] = NAME_ABSENT;
    size_t *index = &file->attribute_of[file->key][kind];
    if (*index != NAME_ABSENT ||
        (strcmp(key, "weight") != 0 && strcmp(key, "label") != 0 && file->key < known))
        return STATUS_OK;
    return elements_declare(file->elements, kind, key, index);
}

static enum status open_tag(struct graphml *file, const char *tag, const char **pairs)
{
    const bool is_in_node = file->element_depth && file->elements->kind == ELEMENT_NODE;
    if (file->element_depth && file->depth > file->element_depth + 1) {
        if (is_in_node && strcmp(tag, "NodeLabel") == 0) /* yEd's */
            gather_text(file);
        return STATUS_OK;
    }
    if (file->depth == 2 && strcmp(tag, "key") == 0)
        return open_key(file, pairs);
    if (file->depth == 3 && file->key != NAME_ABSENT && strcmp(tag, "default") == 0)
        gather_text(file);
    if (strcmp(tag, "graph") == 0)
        return open_graph(file, pairs);
    if (strcmp(tag, "hyperedge") == 0)
        return BAD_ROW(file->elements->table, "a hyperedge joins more than a pair; save the "
                                              "pairs that it stands for as edges");
    if (strcmp(tag, "node") == 0 || strcmp(tag, "edge") == 0)
        return open_element(file, *tag == 'n' ? ELEMENT_NODE : ELEMENT_EDGE, pairs);
    return file->element_depth && strcmp(tag, "data") == 0 ? open_data(file, find(pairs, "key", ""))
                                                           : STATUS_OK;
}

static enum status take_text(struct graphml *file, const char *tag)
{
    struct elements *elements = file->elements;
    file->text[file->length] = '\0';
    file->text_depth = 0;
    if (strcmp(tag, "NodeLabel") == 0)
        return file->length ? element_set_named(elements, "label", file->text) : STATUS_OK;
    for (size_t kind = 0; kind < 2; kind++) {
        const size_t index = file->attribute_of[file->key][kind];
        if (index != NAME_ABSENT && !file->element_depth)
            field_set(&elements->attributes[kind][index].fallback, file->text, file->length);
        else if (index != NAME_ABSENT && kind == elements->kind)
            element_set(elements, index, file->text);
    }
    return STATUS_OK;
}

static enum status close_tag(struct graphml *file, const char *tag)
{
    if (file->depth == file->text_depth)
        return take_text(file, tag);
    if (file->depth == 2)
        file->key = NAME_ABSENT;
    if (file->depth != file->element_depth)
        return STATUS_OK;
    file->element_depth = 0;
    file->elements->table->row.line = file->element_line;
    return element_end(file->elements);
}

/* Notes where the parser is. False after a failure, when expat may still call. */
static bool goes_on(struct graphml *file)
{
    struct table *table = file->elements->table;
    table->row.line = XML_GetCurrentLineNumber(file->parser);
    file->parsed = (size_t)XML_GetCurrentByteIndex(file->parser);
    if (table->status != STATUS_OK)
        XML_StopParser(file->parser, XML_FALSE);
    return table->status == STATUS_OK;
}

static void on_start(void *self, const char *tag, const char **pairs)
{
    struct graphml *file = self;
    file->depth++;
    if (goes_on(file) && admit(file, tag, pairs) == STATUS_OK)
        open_tag(file, local_name(tag), pairs);
}

static void on_end(void *self, const char *tag)
{
    struct graphml *file = self;
    if (goes_on(file))
        close_tag(file, local_name(tag));
    file->depth--;
}

static void on_text(void *self, const char *text, int length)
{
    struct graphml *file = self;
    if (!goes_on(file) || file->depth != file->text_depth)
        return;
    for (int i = 0; i < length && file->length + 1 < sizeof file->text; i++)
        if (file->length || !strchr(" \t\n", text[i]))
            file->text[file->length++] = text[i];
}

/* GraphML needs no definitions of its own, and they could name files or grow without bound. */
static void on_doctype(void *self, const char *name, const char *system_id, const char *public_id,
                       int has_definitions)
{
    (void)name, (void)system_id, (void)public_id;
    struct graphml *file = self;
    struct table *table = file->elements->table;
    if (goes_on(file) && has_definitions)
        table_fail(table, table->row.line,
                   "entities and other definitions in a DOCTYPE are not read; remove it");
    goes_on(file);
}

static void on_unknown_entity(void *self, const char *name, int is_parameter)
{
    (void)is_parameter;
    struct graphml *file = self;
    struct table *table = file->elements->table;
    if (goes_on(file))
        table_fail(table, table->row.line, "&%s; is not defined; write the letter itself",
                   SHOWN(name));
}

static enum status feed(struct graphml *file)
{
    struct table *table = file->elements->table;
    const struct source *source = &table->source;
    XML_SetUserData(file->parser, file);
    XML_SetElementHandler(file->parser, on_start, on_end);
    XML_SetCharacterDataHandler(file->parser, on_text);
    XML_SetStartDoctypeDeclHandler(file->parser, on_doctype);
    XML_SetSkippedEntityHandler(file->parser, on_unknown_entity);
    const size_t blank = strspn(source->text, " \t\n"); /* XML allows none before <?xml */
    size_t at = strncmp(source->text + blank, "<?xml", strlen("<?xml")) == 0 ? blank : 0;
    for (bool is_last = false; !is_last && table->status == STATUS_OK; at += CHUNK_BYTES) {
        is_last = source->length - at <= CHUNK_BYTES;
        const int count = (int)(is_last ? source->length - at : CHUNK_BYTES);
        if (XML_Parse(file->parser, source->text + at, count, is_last) != XML_STATUS_OK)
            table_fail(table, XML_GetCurrentLineNumber(file->parser), "not valid XML: %s",
                       XML_ErrorString(XML_GetErrorCode(file->parser)));
        if (at > blank + file->parsed + MAX_LINE_BYTES)
            table_fail(table, table->row.line, "a tag is longer than %zu MiB, which is the limit",
                       MAX_LINE_BYTES / MIB);
    }
    return table->status;
}

enum status graphml_parse(struct elements *elements)
{
    struct graphml *file = calloc(1, sizeof *file);
    if (!file)
        return OUT_OF_MEMORY(elements->table->error);
    file->elements = elements;
    file->key = NAME_ABSENT;
    /* The text has been decoded, whatever its first line says. */
    file->parser = XML_ParserCreate("UTF-8");
    const enum status status = file->parser ? feed(file) : OUT_OF_MEMORY(elements->table->error);
    XML_ParserFree(file->parser);
    names_free(&file->xml_names);
    names_free(&file->keys);
    free(file);
    return status;
}
