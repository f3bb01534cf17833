#include "input/network/pair_covariate.h"

#include "base/memory.h"
#include "input/network/form.h"

#include <stdlib.h>
#include <string.h>

static enum status match_by_position(const struct network_reader *reader,
                                     const struct network *network, size_t *sources)
{
    const size_t size = reader->values.nodes;
    if (size != network->nodes && size != network->all_nodes)
        return BAD_INPUT(reader->error,
                         "this matrix has %zu rows and no names, but the network has %zu nodes",
                         size, network->nodes);
    if (!network->is_in_stated_order)
        return BAD_INPUT(reader->error,
                         "this matrix has no names, and the network's file puts its nodes in no "
                         "order; name the rows, or give their order in model.nodes");
    for (size_t i = 0; i < network->nodes; i++)
        sources[i] = size == network->nodes ? i : network->positions[i];
    return STATUS_OK;
}

static enum status match_by_name(struct network_reader *reader, const struct network *network,
                                 size_t *sources)
{
    size_t found = 0, lacking = 0;
    for (size_t i = 0; i < network->nodes; i++) {
        sources[i] = names_find(&reader->names, network->names[i]);
        found += sources[i] != NAME_ABSENT;
        lacking = sources[i] == NAME_ABSENT ? i : lacking;
    }
    if (found == 0)
        return BAD_TABLE(&reader->table,
                         "has none of the network's nodes: its names are like '%s', and the "
                         "network's like '%s'",
                         SHOWN(reader->names.items[0]), SHOWN(network->names[0]));
    names_warn_of_similar(reader->names.items, reader->names.count, "nodes", &reader->warnings);
    const size_t others = reader->names.count - found;
    if (others)
        text_append(&reader->notes, "  skipped %zu node%s that the network does not have\n", others,
                    plural(others));
    if (others && found < network->nodes)
        text_warn(&reader->warnings, NAMES_MAY_DIFFER, reader->table.name.text,
                  SHOWN(network->names[lacking]));
    return STATUS_OK;
}

static void gather(double *values, size_t n, const struct network_reader *reader,
                   const size_t *sources)
{
    const double absent = reader->is_list ? reader->unlisted : NAN;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            const bool is_absent = sources[i] == NAME_ABSENT || sources[j] == NAME_ABSENT;
            values[i * n + j] = i == j      ? NAN
                                : is_absent ? absent
                                            : pair_value(&reader->values, sources[i], sources[j]);
        }
    }
}

static enum status take(struct pair_covariate *covariate, struct network_reader *reader,
                        const struct network *network, size_t *sources)
{
    const size_t n = network->nodes;
    if (n > MAX_MATRIX_NODES)
        return BAD_INPUT(reader->error,
                         "a pair covariate takes 8 bytes for every pair, so the network may have "
                         "%zu nodes, and it has %zu; model.terms has no such limit",
                         MAX_MATRIX_NODES, n);
    TRY(reader_key(reader, config_real(reader->config, KEY_OF(reader, "unlisted"),
                                       &reader->unlisted, reader->error)));
    TRY(form_read(reader));
    TRY(reader->order == ORDER_NAMELESS ? match_by_position(reader, network, sources)
                                        : match_by_name(reader, network, sources));
    covariate->values = doubles_allocate(n * n);
    if (!covariate->values)
        return OUT_OF_MEMORY(reader->error);
    gather(covariate->values, n, reader, sources);
    text_append(&covariate->description,
                "pair covariate '%s': ", SHOWN(strrchr(reader->section, '.') + 1));
    reader_describe(reader, &covariate->description);
    text_append(&covariate->description, "%s", text_string(&reader->notes));
    text_append(&covariate->warnings, "%s", text_string(&reader->warnings));
    if (reader->table.source.text)
        config_answer_contents(
            reader->config, reader->key,
            checksum_add(CHECKSUM_START, covariate->values, n * n * sizeof(double)));
    return STATUS_OK;
}

enum status pair_covariate_read(struct pair_covariate *covariate, const char *key,
                                const struct network *network, struct config *config,
                                struct error *error)
{
    *covariate = (struct pair_covariate){0};
    struct network_reader reader = {.config = config,
                                    .error = error,
                                    .section = key,
                                    .ties = {.kind = TIES_REAL, .least = NAN, .most = NAN},
                                    .unlisted = NAN};
    const struct excerpt file = reader_key_name(&reader, "file");
    const struct excerpt matrix = reader_key_name(&reader, "matrix");
    TRY(config_move_value(config, key, config_is_list(config, key) ? matrix.text : file.text,
                          error));
    reader.key = config_has(config, matrix.text) ? matrix.text : file.text;
    size_t *sources = memory_allocate(network->nodes, sizeof *sources);
    const enum status status =
        sources ? take(covariate, &reader, network, sources) : OUT_OF_MEMORY(error);
    free(sources);
    return reader_close(&reader, status);
}

void pair_covariate_free(struct pair_covariate *covariate)
{
    free(covariate->values);
    text_free(&covariate->description);
    text_free(&covariate->warnings);
    *covariate = (struct pair_covariate){0};
}
