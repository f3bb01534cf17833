#include "analysis/posterior_keys.h"

#include "input/config/document.h"

#include <string.h>

static void append_value(struct text *text, const struct node *node)
{
    if (node->kind == NODE_NULL || node->kind == NODE_SCALAR) {
        text_append_printable(text, node->kind == NODE_NULL ? "null" : node->text);
        return;
    }
    text_append(text, "[");
    for (size_t i = 0; i < node->count; i++) {
        text_append(text, node->kind == NODE_MAP && i % 2 ? ": " : " ");
        append_value(text, node->items[i]);
    }
    text_append(text, " ]");
}

static bool shapes_posterior(const struct trace_file *file, const struct model_analysis *analysis,
                             const char *key, const char *value)
{
    return !(analysis->is_neutral_key && analysis->is_neutral_key(key, value)) &&
           !trace_file_has(file, "observed_data", key);
}

static void describe_section(const struct trace_file *file, const struct model_analysis *analysis,
                             const struct node *model, struct text *settings)
{
    if (!model || model->kind != NODE_MAP)
        return;
    const char *defining = analysis->defining_key;
    const struct node *definition = defining ? node_find(model, defining) : NULL;
    for (size_t i = 0; i < model->count; i += 2) {
        const char *key = model->items[i]->text;
        if (definition && definition->kind == NODE_SCALAR && model->items[i + 1] != definition)
            continue;
        if (!shapes_posterior(file, analysis, key, model->items[i + 1]->text))
            continue;
        text_append_printable(settings, key);
        text_append(settings, ": ");
        append_value(settings, model->items[i + 1]);
        text_append(settings, "\n");
    }
}

enum status posterior_keys_describe(const struct trace_file *file,
                                    const struct model_analysis *analysis, struct text *settings,
                                    struct error *error)
{
    struct forest forest = {0};
    const struct node *root;
    enum status status = document_parse(&forest, file->config, file->name, false, &root, error);
    if (status == STATUS_BAD_INPUT || (status == STATUS_OK && root->kind != NODE_MAP))
        status = BAD_INPUT(error, "%s: the attribute 'config' is damaged", file->name);
    /* A library user's model may read no keys, and then has no section. */
    if (status == STATUS_OK)
        describe_section(file, analysis, node_find(root, "model"), settings);
    forest_free(&forest);
    return settings->failed ? OUT_OF_MEMORY(error) : status;
}
