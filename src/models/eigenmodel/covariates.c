#include "models/eigenmodel/covariates.h"

#include "base/memory.h"
#include "input/bounds.h"
#include "input/network/node_table.h"
#include "input/network/pair_covariate.h"
#include "input/text/words.h"
#include "models/eigenmodel/screening.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PAIRS_KEY "model.pair_covariates"
#define TERMS_KEY "model.terms"

const char *const covariate_keys[] = {"pair_covariates", "node_covariates", "terms",
                                      "missing_covariates", NULL};

/* Takes over the values, also when it fails. */
static enum status add(struct covariates *self, const char *name, struct covariate covariate,
                       struct error *error)
{
    const size_t count = self->names.count;
    enum status status;
    if (count == MOST_COVARIATES)
        status = BAD_INPUT(error, "a model has at most %d covariates", MOST_COVARIATES);
    else if (names_find(&self->names, name) != NAME_ABSENT)
        status = BAD_INPUT(error, "the covariate %s is given twice", SHOWN(name));
    else
        status = names_add_new(&self->names, name, error);
    if (status == STATUS_OK)
        self->items[count] = covariate;
    else
        free(covariate.values);
    return status;
}

static enum status read_pairs(struct covariates *self, const char *name, struct network *network,
                              struct config *config, struct error *error)
{
    char key[sizeof PAIRS_KEY "." + MAX_KEY_BYTES];
    snprintf(key, sizeof key, PAIRS_KEY ".%s", name);
    struct pair_covariate read;
    TRY(pair_covariate_read(&read, key, network, config, error));
    text_append(&network->description, "%s", text_string(&read.description));
    text_append(&network->warnings, "%s", text_string(&read.warnings));
    const struct covariate covariate = {COVARIATE_OF_PAIRS, read.values};
    read.values = NULL;
    pair_covariate_free(&read);
    return add(self, name, covariate, error);
}

struct term {
    enum covariate_kind kind;
    char column[MAX_NAME_BYTES + 1];
};

static void copy_trimmed(char *to, const char *first, const char *end)
{
    first += strspn(first, " ");
    while (end > first && end[-1] == ' ')
        end--;
    snprintf(to, MAX_NAME_BYTES + 1, "%.*s", (int)(end - first), first);
}

static enum status parse_term(struct term *term, const char *text, struct error *error)
{
    const char *opening = strchr(text, '('), *closing = strrchr(text, ')');
    int kind = -1;
    if (opening && closing > opening && !closing[1]) {
        copy_trimmed(term->column, text, opening);
        kind = word_index(term->column, term_names);
    }
    if (kind < 0)
        return BAD_INPUT(error,
                         "'%s' is no term; expected same(COLUMN), sum(COLUMN), difference(COLUMN) "
                         "or product(COLUMN)",
                         SHOWN(text));
    term->kind = (enum covariate_kind)kind;
    copy_trimmed(term->column, opening + 1, closing);
    return STATUS_OK;
}

static enum status refuse_column(const struct node_table *table, const char *text,
                                 const char *column, struct error *error)
{
    if (table->count == 0)
        return BAD_INPUT(error, "%s needs a table of the nodes; give one as model.node_covariates",
                         SHOWN(text));
    const char *nearest = table->columns[0].name;
    for (size_t c = 1; c < table->count; c++)
        if (word_distance(column, table->columns[c].name) < word_distance(column, nearest))
            nearest = table->columns[c].name;
    return BAD_INPUT(error, "%s: the nodes have no column '%s'; the nearest is '%s'", SHOWN(text),
                     SHOWN(column), SHOWN(nearest));
}

/* Words become 0, 1 and so on, as they first appear. */
static void number_words(const struct node_column *column, size_t nodes, double *values)
{
    double distinct = 0;
    for (size_t i = 0; i < nodes; i++) {
        size_t first = 0;
        while (column->texts[first] != column->texts[i])
            first++;
        if (!column->texts[i])
            values[i] = NAN;
        else
            values[i] = first < i ? values[first] : distinct++;
    }
}

static enum status add_term(struct covariates *self, const char *text,
                            const struct node_table *table, struct error *error)
{
    struct term term;
    TRY(parse_term(&term, text, error));
    const struct node_column *column = node_table_find(table, term.column);
    if (!column)
        return refuse_column(table, text, term.column, error);
    if (column->word && term.kind != COVARIATE_SAME)
        return BAD_INPUT(error,
                         "%s needs numbers, but its column has '%s'; only same() takes words",
                         SHOWN(text), SHOWN(column->word));
    double *values = doubles_allocate(table->nodes);
    if (!values)
        return OUT_OF_MEMORY(error);
    if (column->word)
        number_words(column, table->nodes, values);
    else
        memcpy(values, column->numbers, table->nodes * sizeof *values);
    char name[sizeof "difference()" + MAX_NAME_BYTES];
    snprintf(name, sizeof name, "%s(%s)", term_names[term.kind], term.column);
    return add(self, name, (struct covariate){term.kind, values}, error);
}

static enum status read_terms(struct covariates *self, const struct names *terms,
                              struct network *network, struct config *config, struct error *error)
{
    struct node_table table;
    enum status status = node_covariates_read(&table, network, config, error);
    if (status == STATUS_OK) {
        text_append(&network->description, "%s", text_string(&table.description));
        text_append(&network->warnings, "%s", text_string(&table.warnings));
    }
    for (size_t t = 0; status == STATUS_OK && t < terms->count; t++) {
        status = add_term(self, terms->items[t], &table, error);
        if (status != STATUS_OK)
            config_locate(config, TERMS_KEY, error);
    }
    if (terms->count == 0 && config_has(config, "model.node_covariates"))
        text_warn(&network->warnings,
                  "model.node_covariates is not used, as there are no " TERMS_KEY);
    node_table_free(&table);
    return status;
}

enum status covariates_read(struct covariates *covariates, struct network *network,
                            struct config *config, struct error *error)
{
    struct names pairs = {0}, terms = {0};
    enum status status = config_names(config, PAIRS_KEY, &pairs, error);
    for (size_t p = 0; status == STATUS_OK && p < pairs.count; p++)
        status = read_pairs(covariates, pairs.items[p], network, config, error);
    if (status == STATUS_OK)
        status = config_words(config, TERMS_KEY, &terms, error);
    if (status == STATUS_OK)
        status = read_terms(covariates, &terms, network, config, error);
    names_free(&pairs);
    names_free(&terms);
    TRY(status);
    return screen_covariates(covariates, network, config, error);
}

void covariates_free(struct covariates *covariates)
{
    for (size_t p = 0; p < covariates->names.count; p++)
        free(covariates->items[p].values);
    names_free(&covariates->names);
}
