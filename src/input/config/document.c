#include "input/config/document.h"

#include "input/bounds.h"
#include "input/text/words.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

/* A long scalar weighs as several values, so that aliases of it are bounded too. */
#define BYTES_IN_A_VALUE (MAX_CONFIG_BYTES / MAX_CONFIG_VALUES + 1)

struct anchor {
    char *name;
    struct node *node;
};

struct builder {
    yaml_parser_t parser;
    const char *yaml;
    struct forest *forest;
    struct anchor anchors[MAX_CONFIG_ANCHORS];
    size_t anchor_count, weight, line;
    struct error *error;
};

static const char *const null_words[] = {"", "~", "null", NULL};

static enum status syntax_error(struct builder *builder)
{
    const yaml_parser_t *parser = &builder->parser;
    if (parser->error == YAML_MEMORY_ERROR)
        return OUT_OF_MEMORY(builder->error);
    builder->line = parser->problem_mark.line + 1;
    for (size_t i = 0; parser->error == YAML_READER_ERROR && i < parser->problem_offset; i++)
        builder->line += builder->yaml[i] == '\n';
    const char *line = builder->yaml;
    for (size_t i = 1; i < builder->line && strchr(line, '\n'); i++)
        line = strchr(line, '\n') + 1;
    if (line[strspn(line, " ")] == '\t')
        return BAD_INPUT(builder->error, "this line is indented with a tab; YAML needs spaces");
    if (strstr(parser->problem, "escape") || strstr(parser->problem, "hexdecimal"))
        return BAD_INPUT(builder->error, "a backslash in double quotes begins an escape; use "
                                         "single quotes, or / in a path");
    if (parser->context && parser->context_mark.line + 1 != builder->line)
        return BAD_INPUT(builder->error, "not valid YAML: %s %s that begins on line %zu",
                         parser->problem, parser->context, parser->context_mark.line + 1);
    return BAD_INPUT(builder->error, "not valid YAML: %s", parser->problem);
}

static enum status next_event(struct builder *builder, yaml_event_t *event)
{
    if (!yaml_parser_parse(&builder->parser, event))
        return syntax_error(builder);
    builder->line = event->start_mark.line + 1;
    return STATUS_OK;
}

static enum status admit(struct builder *builder, size_t weight, size_t depth)
{
    builder->weight += weight;
    if (builder->weight > MAX_CONFIG_VALUES)
        return BAD_INPUT(builder->error,
                         "more than %zu values, counting each use of an alias; put large matrices "
                         "in files and give their paths",
                         MAX_CONFIG_VALUES);
    if (depth > MAX_CONFIG_DEPTH)
        return BAD_INPUT(builder->error, "nested more than %zu deep; check the brackets",
                         MAX_CONFIG_DEPTH);
    return STATUS_OK;
}

static enum status new_node(struct builder *builder, enum node_kind kind, const char *text,
                            size_t depth, struct node **made)
{
    const size_t length = strlen(text), weight = 1 + length / BYTES_IN_A_VALUE;
    TRY(admit(builder, weight, depth));
    struct node *node = malloc(sizeof *node + length + 1);
    if (!node)
        return OUT_OF_MEMORY(builder->error);
    *node = (struct node){.kind = kind,
                          .line = builder->line,
                          .text = memcpy(node + 1, text, length + 1),
                          .weight = weight,
                          .older = builder->forest->newest};
    *made = builder->forest->newest = node;
    return STATUS_OK;
}

static enum status adopt(struct node *parent, struct node *child, struct error *error)
{
    const bool is_full = (parent->count & (parent->count - 1)) == 0;
    if (is_full) {
        struct node **items = reallocarray(parent->items, 2 * parent->count + 1, sizeof(void *));
        if (!items)
            return OUT_OF_MEMORY(error);
        parent->items = items;
    }
    parent->items[parent->count++] = child;
    parent->weight += child->weight;
    if (child->height >= parent->height)
        parent->height = child->height + 1;
    return STATUS_OK;
}

/* Only a finished node gets its anchor, so no node can contain itself. */
static enum status remember(struct builder *builder, const yaml_char_t *name, struct node *node)
{
    if (!name)
        return STATUS_OK;
    if (builder->anchor_count == MAX_CONFIG_ANCHORS)
        return BAD_INPUT(builder->error, "more than %zu anchors; write the values out",
                         MAX_CONFIG_ANCHORS);
    char *copy = strdup((const char *)name);
    if (!copy)
        return OUT_OF_MEMORY(builder->error);
    builder->anchors[builder->anchor_count++] = (struct anchor){copy, node};
    return STATUS_OK;
}

static enum status recall(struct builder *builder, const char *name, size_t depth,
                          struct node **node)
{
    for (size_t i = builder->anchor_count; i-- > 0;) {
        if (strcmp(builder->anchors[i].name, name) == 0) {
            *node = builder->anchors[i].node;
            return admit(builder, (*node)->weight, depth + (*node)->height);
        }
    }
    return BAD_INPUT(builder->error, "no anchor &%s comes before this alias", SHOWN(name));
}

static enum status build_scalar(struct builder *builder, const yaml_event_t *event, size_t depth,
                                struct node **node)
{
    const char *text = (const char *)event->data.scalar.value;
    if (strlen(text) != event->data.scalar.length)
        return BAD_INPUT(builder->error, "a value holds a zero byte");
    const bool is_null =
        event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE && word_index(text, null_words) >= 0;
    TRY(new_node(builder, is_null ? NODE_NULL : NODE_SCALAR, is_null ? "" : text, depth, node));
    return remember(builder, event->data.scalar.anchor, *node);
}

static enum status build(struct builder *builder, size_t depth, struct node **node);

static enum status build_collection(struct builder *builder, enum node_kind kind,
                                    const yaml_char_t *anchor, size_t depth, struct node **node)
{
    TRY(new_node(builder, kind, "", depth, node));
    for (;;) {
        struct node *item;
        TRY(build(builder, depth + 1, &item));
        if (!item)
            return remember(builder, anchor, *node);
        TRY(adopt(*node, item, builder->error));
    }
}

/* The next node, or NULL at the end of the enclosing collection or of the stream. */
static enum status build(struct builder *builder, size_t depth, struct node **node)
{
    yaml_event_t event;
    *node = NULL;
    TRY(next_event(builder, &event));
    while (event.type == YAML_STREAM_START_EVENT || event.type == YAML_DOCUMENT_START_EVENT ||
           event.type == YAML_DOCUMENT_END_EVENT) {
        yaml_event_delete(&event);
        TRY(next_event(builder, &event));
    }
    enum status status = STATUS_OK;
    if (event.type == YAML_SCALAR_EVENT)
        status = build_scalar(builder, &event, depth, node);
    else if (event.type == YAML_ALIAS_EVENT)
        status = recall(builder, (const char *)event.data.alias.anchor, depth, node);
    else if (event.type == YAML_SEQUENCE_START_EVENT)
        status =
            build_collection(builder, NODE_LIST, event.data.sequence_start.anchor, depth, node);
    else if (event.type == YAML_MAPPING_START_EVENT)
        status = build_collection(builder, NODE_MAP, event.data.mapping_start.anchor, depth, node);
    yaml_event_delete(&event);
    return status;
}

static enum status build_only_document(struct builder *builder, struct node **root)
{
    TRY(build(builder, 0, root));
    if (!*root)
        return new_node(builder, NODE_NULL, "", 0, root);
    struct node *other;
    do
        TRY(build(builder, 0, &other));
    while (other && other->kind == NODE_NULL);
    if (!other)
        return STATUS_OK;
    builder->line = other->line;
    return BAD_INPUT(builder->error, "a second document begins here; remove the --- above it");
}

enum status document_parse(struct forest *forest, const char *yaml, const char *name,
                           bool has_lines, const struct node **root, struct error *error)
{
    struct builder builder = {.yaml = yaml, .forest = forest, .error = error};
    if (!yaml_parser_initialize(&builder.parser))
        return OUT_OF_MEMORY(error);
    yaml_parser_set_encoding(&builder.parser, YAML_UTF8_ENCODING);
    yaml_parser_set_input_string(&builder.parser, (const unsigned char *)yaml, strlen(yaml));
    struct node *node = NULL;
    const enum status status = build_only_document(&builder, &node);
    *root = node;
    if (status != STATUS_OK && has_lines)
        error_prefix(error, "%s:%zu", name, builder.line);
    else if (status != STATUS_OK)
        error_prefix(error, "%s", name);
    for (size_t i = 0; i < builder.anchor_count; i++)
        free(builder.anchors[i].name);
    yaml_parser_delete(&builder.parser);
    return status;
}

void forest_free(struct forest *forest)
{
    while (forest->newest) {
        struct node *node = forest->newest;
        forest->newest = node->older;
        free(node->items);
        free(node);
    }
}

const struct node *node_find(const struct node *map, const char *key)
{
    for (size_t i = 0; map->kind == NODE_MAP && i < map->count; i += 2)
        if (strcmp(map->items[i]->text, key) == 0)
            return map->items[i + 1];
    return NULL;
}

/* YAML takes U+2028 and U+2029 for line ends, and refuses U+FFFE and U+FFFF. 0 for any other. */
static unsigned special_character(const unsigned char *c)
{
    if (c[0] == 0xe2 && c[1] == 0x80 && (c[2] | 1) == 0xa9)
        return 0x2028 + (c[2] & 1U);
    return c[0] == 0xef && c[1] == 0xbf && (c[2] | 1) == 0xbf ? 0xfffe + (c[2] & 1U) : 0;
}

void scalar_write(struct text *yaml, const char *string)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_./-";
    if (!string[strspn(string, plain)] && !strchr("-.", *string) &&
        word_index(string, null_words) < 0) {
        text_append(yaml, "%s", string);
        return;
    }
    text_append(yaml, "\"");
    for (const unsigned char *c = (const unsigned char *)string; *c; c++) {
        if (special_character(c)) {
            text_append(yaml, "\\u%04x", special_character(c));
            c += 2;
        } else if (*c == 0xc2 && c[1] >= 0x80 && c[1] <= 0xa0) {
            text_append(yaml, "\\x%02x", *++c);
        } else if (*c < 0x20 || *c == 0x7f) {
            text_append(yaml, "\\x%02x", *c);
        } else {
            text_append(yaml, "%s%c", *c == '"' || *c == '\\' ? "\\" : "", *c);
        }
    }
    text_append(yaml, "\"");
}
