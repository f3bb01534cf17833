#include "input/network/network.h"

#include "base/memory.h"
#include "input/network/components.h"
#include "input/network/form.h"
#include "input/network/two_mode.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const network_reading_keys[] = {"network",    "largest_component",
                                            "threshold",  "threshold_below",
                                            "ties",       "bins",
                                            "symmetrise", "format",
                                            "delimiter",  "header",
                                            "comments",   "labels",
                                            "two_mode",   "columns",
                                            "score",      "nodes",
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

/* The rows hold codes as yet, and an edge is any but that of 0. */
static enum status take_census(struct census *census, const struct tie_rows *rows,
                               struct error *error)
{
    components_free(&census->components);
    *census = (struct census){0};
    TRY(components_create(&census->components, rows->nodes, error));
    for (size_t i = 0; i < rows->nodes; i++) {
        for (size_t k = rows->starts[i], end = tie_rows_seek(rows, i, i); k < end; k++) {
            census->edges += rows->levels[k] > 0;
            census->unobserved += rows->levels[k] == PAIR_UNOBSERVED;
            if (rows->levels[k] > 0)
                components_join(&census->components, i, rows->partners[k]);
        }
    }
    components_count(&census->components);
    return STATUS_OK;
}

/* Of the nodes that have a place among those kept. */
static enum status take_part(struct tie_rows *part, const struct tie_rows *whole,
                             const size_t *places, size_t kept, struct error *error)
{
    TRY(tie_rows_begin(part, kept, 0, error));
    for (size_t i = 0; i < whole->nodes; i++)
        for (size_t k = whole->starts[i], end = tie_rows_seek(whole, i, i); k < end; k++)
            if (places[i] != NAME_ABSENT && places[whole->partners[k]] != NAME_ABSENT)
                TRY(tie_rows_add(part, places[i], places[whole->partners[k]], whole->levels[k],
                                 error));
    return tie_rows_finish(part, error);
}

static enum status keep_largest(struct network *network, struct components *components,
                                struct error *error)
{
    struct tie_rows whole = network->rows;
    size_t *places = memory_allocate(whole.nodes, sizeof *places);
    if (!places)
        return OUT_OF_MEMORY(error);
    network->nodes = 0;
    for (size_t i = 0; i < whole.nodes; i++) {
        places[i] =
            components_find(components, i) == components->largest ? network->nodes++ : NAME_ABSENT;
        if (places[i] == NAME_ABSENT) {
            free(network->names[i]);
            continue;
        }
        network->positions[places[i]] = i;
        network->names[places[i]] = network->names[i];
    }
    const enum status status = take_part(&network->rows, &whole, places, network->nodes, error);
    tie_rows_free(&whole);
    free(places);
    return status;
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
                                .is_ordinal = reader->ties.kind == TIES_ORDINAL,
                                .levels = 2,
                                .level_values = {0, 1},
                                .all_nodes = n,
                                .positions = memory_allocate(n, sizeof(size_t)),
                                .is_in_stated_order = reader->order != ORDER_OF_APPEARANCE,
                                .attributes = reader->attributes};
    reader->attributes = (struct node_table){0};
    if (!network->positions)
        return OUT_OF_MEMORY(reader->error);
    for (size_t i = 0; i < n; i++)
        network->positions[i] = i;
    TRY(tie_rows_begin(&network->rows, n, 0, reader->error));
    for (struct held_pair pair = {0}; pair_values_next(&reader->values, &pair);)
        TRY(tie_rows_add(&network->rows, pair.j, pair.i, pair.code, reader->error));
    return tie_rows_finish(&network->rows, reader->error);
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
    uint64_t sum = tie_rows_checksum(
        &network->rows, name_list_checksum(network->names, network->nodes), checksum_add);
    if (network->is_ordinal)
        sum = checksum_add(sum, network->level_values, network->levels * sizeof(double));
    return node_table_checksum(&network->attributes, sum);
}

static enum status finish(struct network *network, struct network_reader *reader,
                          struct census *census)
{
    warn_of_joined_names(reader);
    TRY(take_over(network, reader));
    TRY(take_census(census, &network->rows, reader->error));
    const size_t n = network->nodes, edges = census->edges, components = census->components.count;
    if (edges == 0)
        return refuse_empty(reader);
    tie_rule_describe(&reader->ties, reader->score.text, &reader->notes, &reader->warnings);
    if (reader->self_loops)
        text_append(&reader->notes, "  dropped %zu self-loop%s\n", reader->self_loops,
                    plural(reader->self_loops));
    if (reader->keeps_largest && components > 1) {
        TRY(keep_largest(network, &census->components, reader->error));
        TRY(take_census(census, &network->rows, reader->error));
        text_append(&reader->notes,
                    "  dropped %zu node%s and %zu edge%s outside the largest of %zu components\n",
                    n - network->nodes, plural(n - network->nodes), edges - census->edges,
                    plural(edges - census->edges), components);
    }
    if (reader->two_mode == TWO_MODE_YES && reader->modes) {
        TRY(two_mode_hide(network, reader->modes, reader->error));
        TRY(take_census(census, &network->rows, reader->error));
    }
    if (network->is_ordinal)
        TRY(ties_rank_levels(network, reader->values.coded, reader->error));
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
    tie_rows_free(&network->rows);
    free(network->positions);
    node_table_free(&network->attributes);
    text_free(&network->description);
    text_free(&network->warnings);
    *network = (struct network){0};
}
