#include "analysis/posterior_keys.h"

#include <string.h>
#include <yaml.h>

enum {
    DEEPEST_VALUE = 8
};

static const char *scalar_at(yaml_document_t *document, int index)
{
    const yaml_node_t *node = yaml_document_get_node(document, index);
    return node && node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value : "";
}

static void append_value(struct text *text, yaml_document_t *document, int index, int depth)
{
    const yaml_node_t *node = yaml_document_get_node(document, index);
    if (!node || node->type == YAML_SCALAR_NODE || depth == DEEPEST_VALUE) {
        text_append_printable(text, scalar_at(document, index));
        return;
    }
    text_append(text, "[");
    if (node->type == YAML_SEQUENCE_NODE) {
        for (const yaml_node_item_t *item = node->data.sequence.items.start;
             item < node->data.sequence.items.top; item++) {
            text_append(text, " ");
            append_value(text, document, *item, depth + 1);
        }
    } else {
        for (const yaml_node_pair_t *pair = node->data.mapping.pairs.start;
             pair < node->data.mapping.pairs.top; pair++) {
            text_append(text, " ");
            text_append_printable(text, scalar_at(document, pair->key));
            text_append(text, ": ");
            append_value(text, document, pair->value, depth + 1);
        }
    }
    text_append(text, " ]");
}

static const yaml_node_t *model_section(yaml_document_t *document)
{
    const yaml_node_t *root = yaml_document_get_root_node(document);
    if (!root || root->type != YAML_MAPPING_NODE)
        return NULL;
    for (const yaml_node_pair_t *pair = root->data.mapping.pairs.start;
         pair < root->data.mapping.pairs.top; pair++) {
        const yaml_node_t *value = yaml_document_get_node(document, pair->value);
        if (strcmp(scalar_at(document, pair->key), "model") == 0 &&
            value->type == YAML_MAPPING_NODE)
            return value;
    }
    return NULL;
}

/* The data's checksum stands for the keys that say how to read them. */
static bool shapes_posterior(const struct trace_file *file, const char *key)
{
    static const struct {
        const char *model, *key;
    } neutral[] = {
        {"eigenmodel", "force"},     {"eigenmodel", "largest_component"},
        {"eigenmodel", "threshold"}, {"eigenmodel", "symmetrise"},
        {"eigenmodel", "format"},    {"eigenmodel", "delimiter"},
        {"eigenmodel", "header"},    {"eigenmodel", "columns"},
        {"eigenmodel", "score"},     {"eigenmodel", "nodes"},
        {"team_skill", "games"},
    };
    for (size_t i = 0; i < sizeof neutral / sizeof *neutral; i++)
        if (strcmp(file->model, neutral[i].model) == 0 && strcmp(key, neutral[i].key) == 0)
            return false;
    return !trace_file_has(file, "observed_data", key);
}

static bool describe_document(const struct trace_file *file, yaml_document_t *document,
                              struct text *settings)
{
    const yaml_node_t *model = model_section(document);
    if (!model)
        return false;
    for (const yaml_node_pair_t *pair = model->data.mapping.pairs.start;
         pair < model->data.mapping.pairs.top; pair++) {
        const char *key = scalar_at(document, pair->key);
        if (!shapes_posterior(file, key))
            continue;
        text_append_printable(settings, key);
        text_append(settings, ": ");
        append_value(settings, document, pair->value, 0);
        text_append(settings, "\n");
    }
    return true;
}

enum status posterior_keys_describe(const struct trace_file *file, struct text *settings,
                                    struct error *error)
{
    yaml_parser_t parser;
    yaml_document_t document;
    if (!yaml_parser_initialize(&parser))
        return OUT_OF_MEMORY(error);
    yaml_parser_set_input_string(&parser, (const unsigned char *)file->config,
                                 strlen(file->config));
    bool described = false;
    if (yaml_parser_load(&parser, &document)) {
        described = describe_document(file, &document, settings);
        yaml_document_delete(&document);
    }
    yaml_parser_delete(&parser);
    if (!described)
        return BAD_INPUT(error, "%s: the attribute 'config' is damaged", file->name);
    return settings->failed ? OUT_OF_MEMORY(error) : STATUS_OK;
}
