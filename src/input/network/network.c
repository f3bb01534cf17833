#include "input/network/network.h"

#include "base/memory.h"
#include "input/network/components.h"
#include "input/network/form.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const network_reading_keys[] = {"largest_component",
                                            "threshold",
                                            "threshold_below",
                                            "ties",
                                            "bins",
                                            "symmetrise",
                                            "format",
                                            "delimiter",
                                            "header",
                                            "comments",
                                            "labels",
                                            "two_mode",
                                            "columns",
                                            "score",
                                            "nodes",
                                            NULL};

static enum status read_keys(struct network_reader *reader)
{
    struct config *config = reader->config;
    TRY(config_require(config, reader->key, reader->error));
    TRY(config_flag(config, "model.largest_component", &reader->keeps_largest, reader->error));
    TRY(tie_rule_read(&reader->ties, config, reader->error));
    /* Asked for now, so that a misspelling finds them whatever the form turns out to be. */
    for (size_t i = 0; network_reading_keys[i]; i++)
        config_has(config, KEY_OF(reader, network_reading_keys[i]));
    return STATUS_OK;
}

struct census {
    size_t edges, unobserved;
    struct components components;
};

/* The network holds codes as yet, and an edge is any but that of 0. */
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
            census->edges += pair > 0;
            census->unobserved += pair == PAIR_UNOBSERVED;
            if (pair > 0)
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
        network->positions[nodes] = i;
        network->names[nodes++] = network->names[i];
        for (size_t j = 0; j < n; j++)
            if (components_find(components, j) == components->largest)
                network->adjacency[entries++] = network->adjacency[i * n + j];
    }
    network->nodes = nodes;
}

/* A cell that lists a node's partners, as in "ash<tab>elm,fir", would be read as one node. */
static void warn_of_joined_names(struct network_reader *reader)
{
    for (size_t i = 0; i < reader->names.count; i++) {
        const char *name = reader->names.items[i];
        char copy[MAX_NAME_BYTES + 1], *rest;
        size_t parts = 0, nodes = 0;
        snprintf(copy, sizeof copy, "%s", name);
        for (char *part = strtok_r(copy, ",;|", &rest); part;
             part = strtok_r(NULL, ",;|", &rest), parts++)
            nodes += names_find(&reader->names, part + strspn(part, " ")) != NAME_ABSENT;
        if (parts > 1 && nodes == parts) {
            text_warn(&reader->warnings,
                      "'%s' is read as one node, but its parts are nodes too; if it is a list, "
                      "give each pair a row",
                      SHOWN(name));
            return;
        }
    }
}

static void describe(struct network *network, const struct network_reader *reader,
                     const struct census *census)
{
    struct text *text = &network->description;
    const struct components *components = &census->components;
    text_append(text, "network: ");
    reader_describe(reader, text);
    text_append(text, "  %zu nodes, %zu edge%s, %zu unobserved pair%s, %zu component%s",
                network->nodes, census->edges, plural(census->edges), census->unobserved,
                plural(census->unobserved), components->count, plural(components->count));
    if (components->count > 1)
        text_append(text, " (the largest has %zu nodes; %zu isolated)", components->largest_size,
                    components->isolated);
    for (size_t k = 0; network->is_ordinal && k < network->levels; k++)
        text_append(text, "%s%g", k ? ", " : "\n  ordinal ties with the levels ",
                    network->level_values[k]);
    text_append(text, "\n%s", text_string(&reader->notes));
    text_append(&network->warnings, "%s", text_string(&reader->warnings));
}

static enum status take_over(struct network *network, struct network_reader *reader)
{
    const size_t n = reader->values.nodes;
    *network = (struct network){.nodes = n,
                                .names = names_release(&reader->names),
                                .adjacency = reader->values.codes,
                                .is_ordinal = reader->ties.kind == TIES_ORDINAL,
                                .levels = 2,
                                .level_values = {0, 1},
                                .all_nodes = n,
                                .positions = memory_allocate(n, sizeof(size_t)),
                                .is_in_stated_order = reader->order != ORDER_OF_APPEARANCE,
                                .attributes = reader->attributes};
    reader->values.codes = NULL;
    reader->attributes = (struct node_table){0};
    if (!network->positions)
        return OUT_OF_MEMORY(reader->error);
    for (size_t i = 0; i < n; i++) {
        network->adjacency[i * n + i] = PAIR_UNOBSERVED;
        network->positions[i] = i;
    }
    return STATUS_OK;
}

static enum status refuse_empty(const struct network_reader *reader)
{
    const char *name = reader->table.source.text ? reader->table.name.text : "the network";
    const char *key = tie_rule_key(&reader->ties);
    if (!key)
        return BAD_INPUT(reader->error, "%s has no edges, so there is nothing to fit", name);
    return BAD_INPUT(reader->error, "%s has no edges at this %s; %s it", name, key,
                     isnan(reader->ties.least) && !isnan(reader->ties.most) ? "raise" : "lower");
}

static uint64_t checksum_of(const struct network *network)
{
    const size_t n = network->nodes;
    uint64_t sum = checksum_add(name_list_checksum(network->names, n), network->adjacency, n * n);
    if (network->is_ordinal)
        sum = checksum_add(sum, network->level_values, network->levels * sizeof(double));
    return node_table_checksum(&network->attributes, sum);
}

static enum status finish(struct network *network, struct network_reader *reader,
                          struct census *census)
{
    warn_of_joined_names(reader);
    TRY(take_over(network, reader));
    TRY(take_census(census, network, reader->error));
    const size_t n = network->nodes, edges = census->edges, components = census->components.count;
    if (edges == 0)
        return refuse_empty(reader);
    tie_rule_describe(&reader->ties, reader->score.text, &reader->notes, &reader->warnings);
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
    if (network->is_ordinal)
        TRY(ties_rank_levels(network, reader->values.coded, reader->error));
    TRY(tie_rows_from_matrix(&network->rows, network->nodes, network->adjacency, 0, reader->error));
    names_warn_of_similar(network->names, network->nodes, "nodes", &reader->warnings);
    describe(network, reader, census);
    if (reader->table.source.text)
        config_answer_contents(reader->config, reader->key, checksum_of(network));
    return STATUS_OK;
}

enum status network_read(struct network *network, struct config *config, struct error *error)
{
    *network = (struct network){0};
    struct network_reader reader = {
        .config = config, .error = error, .section = "model", .key = "model.network"};
    struct census census = {0};
    enum status status = reader_key(&reader, read_keys(&reader));
    if (status == STATUS_OK)
        status = form_read(&reader);
    if (status == STATUS_OK)
        status = finish(network, &reader, &census);
    if (status != STATUS_OK)
        network_free(network);
    components_free(&census.components);
    return reader_close(&reader, status);
}

void network_free(struct network *network)
{
    name_list_free(network->names, network->nodes);
    free(network->adjacency);
    tie_rows_free(&network->rows);
    free(network->positions);
    node_table_free(&network->attributes);
    text_free(&network->description);
    text_free(&network->warnings);
    *network = (struct network){0};
}
