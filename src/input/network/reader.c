#include "input/network/reader.h"

#include <stdio.h>
#include <stdlib.h>

enum status reader_close(struct network_reader *reader, enum status status)
{
    table_close(&reader->table);
    tie_rule_free(&reader->ties);
    names_free(&reader->names);
    pair_values_free(&reader->values);
    free(reader->modes);
    node_table_free(&reader->attributes);
    text_free(&reader->form);
    text_free(&reader->notes);
    text_free(&reader->warnings);
    return reader->is_located ? status
                              : config_located(reader->config, reader->key, status, reader->error);
}

void reader_describe(const struct network_reader *reader, struct text *text)
{
    if (!reader->table.source.text) {
        text_append(text, "a matrix in the config\n");
        return;
    }
    text_append(text, "%s, %s", reader->table.name.text, text_string(&reader->form));
    table_describe(&reader->table, text);
}

struct excerpt reader_key_name(const struct network_reader *reader, const char *name)
{
    struct excerpt key;
    snprintf(key.text, sizeof key.text, "%s.%s", reader->section, name);
    return key;
}

enum status reader_check_nodes(const struct network_reader *reader, size_t nodes,
                               enum pair_form form)
{
    if (reader->ties.kind == TIES_REAL && nodes > MAX_COVARIATE_NODES)
        return BAD_INPUT(reader->error,
                         "more than %zu nodes, which is the limit for a pair covariate's file",
                         MAX_COVARIATE_NODES);
    if (form == PAIRS_TABULATED && nodes > MAX_MATRIX_NODES)
        return BAD_INPUT(reader->error,
                         "more than %zu nodes, which is the limit for a matrix; save the network "
                         "as an edge list",
                         MAX_MATRIX_NODES);
    if (nodes > MAX_NODES)
        return BAD_INPUT(reader->error, TOO_MANY_NODES, MAX_NODES);
    return STATUS_OK;
}

enum status reader_allocate(struct network_reader *reader, size_t nodes, enum pair_form form,
                            double fill)
{
    TRY(reader_check_nodes(reader, nodes, form));
    const enum pair_storage storage = reader->ties.kind == TIES_REAL ? PAIRS_REAL
                                      : form == PAIRS_LISTED         ? PAIRS_SPARSE
                                                                     : PAIRS_CODED;
    return pair_values_create(&reader->values, nodes, storage, fill, reader->error);
}

enum status reader_weigh(struct network_reader *reader, const char *score, double *tie)
{
    double value;
    if (cell_read(score, &value) == CELL_TEXT)
        return BAD_INPUT(reader->error, "expected a number for '%s', not '%s'", reader->score.text,
                         SHOWN(score));
    if (!tie_rule_apply(&reader->ties, value, tie))
        return BAD_INPUT(reader->error,
                         "'%s' is %s here, but a pair is 0 or 1; %s; or set model.score to none to "
                         "keep every edge",
                         reader->score.text, SHOWN(score), tie_rule_advice(reader->score.text));
    return STATUS_OK;
}

void reader_note_unweighted(struct network_reader *reader, size_t count)
{
    if (count && tie_rule_takes_weights(&reader->ties))
        text_warn(&reader->warnings, "%s has %zu edge%s without a weight, which is taken to be 1",
                  reader->table.name.text, count, plural(count));
}

struct excerpt reader_tie_words(const struct network_reader *reader, double tie)
{
    if (isnan(tie))
        return (struct excerpt){"is unobserved"};
    if (reader->ties.kind == TIES_BINARY)
        return tie == 1 ? (struct excerpt){"has an edge"} : (struct excerpt){"has no edge"};
    struct excerpt words;
    snprintf(words.text, sizeof words.text, "holds %.14g", tie);
    return words;
}
