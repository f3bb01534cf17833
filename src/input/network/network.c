#include "input/network/network.h"

#include "input/bounds.h"
#include "input/network/components.h"
#include "input/network/reader.h"
#include "input/text/unicode.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const network_reading_keys[] = {
    "largest_component", "threshold", "symmetrise", "format", "delimiter", "header",
    "columns",           "score",     "nodes",      NULL};

static enum status read_keys(struct network_reader *reader)
{
    static const char *const rules[] = {"none", "either", "both", NULL};
    struct config *config = reader->config;
    int rule = SYMMETRY_REQUIRED;
    TRY(config_require(config, NETWORK_KEY, reader->error));
    TRY(config_flag(config, "model.largest_component", &reader->keeps_largest, reader->error));
    TRY(config_real(config, "model.threshold", &reader->threshold, reader->error));
    TRY(config_choice(config, "model.symmetrise", rules, &rule, reader->error));
    reader->symmetry = (enum symmetry_rule)rule;
    /* Asked for now, so that a misspelling finds them whatever the form turns out to be. */
    for (size_t i = 0; network_reading_keys[i]; i++) {
        char key[MAX_KEY_BYTES];
        snprintf(key, sizeof key, "model.%s", network_reading_keys[i]);
        config_has(config, key);
    }
    return STATUS_OK;
}

struct census {
    size_t edges, unobserved;
    struct components components;
};

static enum status take_census(struct census *census, const struct network *network,
                               struct error *error)
{
    const size_t n = network->nodes;
    components_free(&census->components);
    *census = (struct census){0};
    TRY(components_create(&census->components, n, error));
    for (size_t i = 0; i < n; i++) {
        for (size_t j = i + 1; j < n; j++) {
            const int8_t pair = network->adjacency[i * n + j];
            census->edges += pair == 1;
            census->unobserved += pair == PAIR_UNOBSERVED;
            if (pair == 1)
                components_join(&census->components, i, j);
        }
    }
    components_count(&census->components);
    return STATUS_OK;
}

/* In place: no entry moves to a later address. */
static void keep_largest(struct network *network, struct components *components)
{
    const size_t n = network->nodes;
    size_t nodes = 0, entries = 0;
    for (size_t i = 0; i < n; i++) {
        if (components_find(components, i) != components->largest) {
            free(network->names[i]);
            continue;
        }
        network->names[nodes++] = network->names[i];
        for (size_t j = 0; j < n; j++)
            if (components_find(components, j) == components->largest)
                network->adjacency[entries++] = network->adjacency[i * n + j];
    }
    network->nodes = nodes;
}

/* Some genes do differ only in case, so this is a remark and no refusal. */
static void warn_of_similar_names(const struct network *network, struct text *warnings)
{
    struct names keys = {0};
    struct error ignored;
    for (size_t i = 0; i < network->nodes && keys.count == i; i++) {
        char key[MAX_NAME_BYTES + 1];
        size_t length = 0, other = i;
        for (const char *c = network->names[i]; *c; c++)
            if (strncmp(c, "\u2019", 3) == 0) /* a word processor's apostrophe */
                c += 2;
            else if (*c != ' ' && *c != '\'' && (c[1] || *c != '.'))
                key[length++] = *c;
        key[length] = '\0';
        unicode_lower(key);
        if (names_add(&keys, key, &other, &ignored) == STATUS_OK && other != i)
            text_warn(warnings, "'%s' and '%s' look alike, but are read as two nodes",
                      SHOWN(network->names[other]), SHOWN(network->names[i]));
    }
    names_free(&keys);
}

static void describe(struct network *network, const struct network_reader *reader,
                     const struct census *census)
{
    struct text *text = &network->description;
    const struct components *components = &census->components;
    if (reader->table.source.text) {
        text_append(text, "network: %s, %s", reader->table.name.text, text_string(&reader->form));
        table_describe(&reader->table, text);
    } else {
        text_append(text, "network: a matrix in the config\n");
    }
    text_append(text, "  %zu nodes, %zu edge%s, %zu unobserved pair%s, %zu component%s",
                network->nodes, census->edges, plural(census->edges), census->unobserved,
                plural(census->unobserved), components->count, plural(components->count));
    if (components->count > 1)
        text_append(text, " (the largest has %zu nodes; %zu isolated)", components->largest_size,
                    components->isolated);
    text_append(text, "\n%s", text_string(&reader->notes));
    text_append(&network->warnings, "%s", text_string(&reader->warnings));
}

static enum status finish(struct network *network, struct network_reader *reader,
                          struct census *census)
{
    const size_t n = reader->nodes;
    *network = (struct network){
        .nodes = n, .names = names_release(&reader->names), .adjacency = reader->adjacency};
    reader->adjacency = NULL;
    for (size_t i = 0; i < n; i++)
        network->adjacency[i * n + i] = PAIR_UNOBSERVED;
    TRY(take_census(census, network, reader->error));
    const size_t edges = census->edges, components = census->components.count;
    if (edges == 0)
        return BAD_INPUT(reader->error, "%s has no edges%s",
                         reader->table.source.text ? reader->table.name.text : "the network",
                         isnan(reader->threshold) ? ", so there is nothing to fit"
                                                  : " at this model.threshold; lower it");
    if (!isnan(reader->threshold))
        text_append(&reader->notes, "  an edge is a value of %g or more\n", reader->threshold);
    if (reader->self_loops)
        text_append(&reader->notes, "  dropped %zu self-loop%s\n", reader->self_loops,
                    plural(reader->self_loops));
    if (reader->keeps_largest && components > 1) {
        keep_largest(network, &census->components);
        TRY(take_census(census, network, reader->error));
        text_append(&reader->notes,
                    "  dropped %zu node%s and %zu edge%s outside the largest of %zu components\n",
                    n - network->nodes, plural(n - network->nodes), edges - census->edges,
                    plural(edges - census->edges), components);
    }
    warn_of_similar_names(network, &reader->warnings);
    describe(network, reader, census);
    if (reader->table.source.text)
        config_answer_contents(reader->config, NETWORK_KEY,
                               checksum_add(name_list_checksum(network->names, network->nodes),
                                            network->adjacency, network->nodes * network->nodes));
    return STATUS_OK;
}

enum status network_read(struct network *network, struct config *config, struct error *error)
{
    *network = (struct network){0};
    struct network_reader reader = {.config = config, .error = error, .threshold = NAN};
    struct census census = {0};
    TRY(read_keys(&reader));
    enum status status = config_is_list(config, NETWORK_KEY) ? adjacency_read_inline(&reader)
                                                             : network_read_file(&reader);
    if (status == STATUS_OK)
        status = finish(network, &reader, &census);
    if (status != STATUS_OK)
        network_free(network);
    components_free(&census.components);
    table_close(&reader.table);
    names_free(&reader.names);
    free(reader.adjacency);
    text_free(&reader.form);
    text_free(&reader.notes);
    text_free(&reader.warnings);
    return reader.is_located ? status : config_located(config, NETWORK_KEY, status, error);
}

void network_free(struct network *network)
{
    name_list_free(network->names, network->nodes);
    free(network->adjacency);
    text_free(&network->description);
    text_free(&network->warnings);
    *network = (struct network){0};
}
