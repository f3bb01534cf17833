/* PSI-MI TAB, versions 2.5 to 2.8, as IntAct, BioGRID and PSICQUIC write it. */
#include "input/network/edge_list/edge_list.h"
#include "input/network/pair_list.h"

#include <stdio.h>
#include <string.h>

/* Counted from 0. */
enum {
    METHOD_COLUMN = 6,
    CONFIDENCE_COLUMN = 14,
    NEGATIVE_COLUMN = 35,
};

struct mitab {
    struct network_reader *reader;
    bool has_scores;
    size_t negatives, alone;
};

static bool is_header(const char *line)
{
    static const char *const starts[] = {"ID(s) interactor A\t", "ID Interactor A\t", "uidA\t",
                                         "unique id A\t"};
    line += strspn(line, "# ");
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++)
        if (strncasecmp(line, starts[i], strlen(starts[i])) == 0)
            return true;
    return false;
}

bool mitab_is_likely(const struct table *table)
{
    struct error ignored;
    struct table probe = table_probe(table, &ignored);
    probe.delimiter = '\t';
    if (!table_seek(&probe, 0))
        return false;
    const bool has_header =
        is_header(probe.row.at) || (probe.comment.at && is_header(probe.comment.at));
    if (has_header && is_header(probe.row.at))
        table_next(&probe);
    /* A table that was cut from MITAB and given other columns is an ordinary edge list. */
    if (has_header && (probe.count == 2 || probe.count > CONFIDENCE_COLUMN))
        return true;
    return probe.count > CONFIDENCE_COLUMN && strpbrk(table_text(&probe, 0), ":-") &&
           (strstr(table_text(&probe, METHOD_COLUMN), "MI:") ||
            (strchr(table_text(&probe, 0), ':') &&
             strncmp(table_text(&probe, 9), "taxid:", 6) == 0) ||
            (probe.count > NEGATIVE_COLUMN && strchr(table_text(&probe, 0), ':') &&
             cell_is_truth(table_text(&probe, NEGATIVE_COLUMN))));
}

/* A cell lists "database:value" with bars between. The first names the interactor. */
static const char *first_identifier(const char *cell, char *name)
{
    size_t length = 0;
    for (bool is_quoted = false; *cell && (is_quoted || *cell != '|') && length <= MAX_NAME_BYTES;
         cell++) {
        is_quoted ^= *cell == '"';
        if (*cell != '"')
            name[length++] = *cell;
    }
    name[length] = '\0';
    return length && strcmp(name, "-") != 0 ? name : NULL;
}

/* The value of a kind of confidence, such as intact-miscore. Empty if the cell has none. */
static struct excerpt confidence_of(const char *cell, const char *kind)
{
    struct excerpt value = {""};
    const size_t length = strlen(kind);
    for (; *cell; cell += *cell == '|') {
        if (strncmp(cell, kind, length) == 0 && cell[length] == ':')
            snprintf(value.text, sizeof value.text, "%.*s", (int)strcspn(cell + length + 1, "|("),
                     cell + length + 1);
        cell += strcspn(cell, "|");
    }
    return value;
}

static enum status visit_row(struct mitab *file, struct pair_list *list)
{
    struct network_reader *reader = file->reader;
    struct table *table = &reader->table;
    char names[2][MAX_NAME_BYTES + 2];
    struct listed_pair pair = {.tie = 1};
    for (size_t k = 0; k < 2; k++)
        pair.ends[k] = first_identifier(table_text(table, k), names[k]);
    if (table->count < 2)
        return BAD_INPUT(reader->error, "a row of MITAB has two interactors, with a tab between");
    double is_negative;
    cell_read(table_text(table, NEGATIVE_COLUMN), &is_negative);
    /* One experiment that finds no interaction does not speak against another that does. */
    if (is_negative == 1) {
        file->negatives++;
        TRY(pair_list_take(list, (struct listed_pair){.ends = {pair.ends[0], NULL}}));
        return pair_list_take(list, (struct listed_pair){.ends = {NULL, pair.ends[1]}});
    }
    file->alone += !pair.ends[0] || !pair.ends[1];
    if (file->has_scores)
        TRY(reader_weigh(
            reader, confidence_of(table_text(table, CONFIDENCE_COLUMN), reader->score.text).text,
            &pair.tie));
    return pair_list_take(list, pair);
}

static enum status visit_rows(void *self, struct pair_list *list)
{
    struct mitab *file = self;
    struct table *table = &file->reader->table;
    file->negatives = file->alone = 0;
    for (table_rewind(table); table_next(table);)
        if (!is_header(table->row.at))
            TRY(table_locate(table, visit_row(file, list)));
    return table->status;
}

/* IntAct's own score, or else the first kind that has a number. */
static void guess_confidence(struct network_reader *reader)
{
    struct table *table = &reader->table;
    if (strstr(table->source.text, "intact-miscore:"))
        reader->score = (struct excerpt){"intact-miscore"};
    for (table_rewind(table); !*reader->score.text && table_next(table);) {
        const char *cell = table_text(table, CONFIDENCE_COLUMN);
        struct excerpt kind = excerpt_of(cell, 60);
        double value;
        kind.text[strcspn(kind.text, ":")] = '\0';
        cell_read(confidence_of(cell, kind.text).text, &value);
        if (!isnan(value))
            reader->score = kind;
    }
}

bool mitab_has_confidence(const struct table *table, const char *kind)
{
    const size_t length = strlen(kind);
    for (const char *c = table->source.text; length && (c = strstr(c, kind)); c++)
        if (c > table->source.text && strchr("\t|", c[-1]) && c[length] == ':')
            return true;
    return false;
}

static enum status choose_confidence(struct network_reader *reader)
{
    const char *given = "auto";
    TRY(config_text(reader->config, KEY_OF(reader, "score"), &given, reader->error));
    if (strcasecmp(given, "auto") == 0) {
        if (tie_rule_takes_weights(&reader->ties))
            guess_confidence(reader);
    } else if (strcasecmp(given, "none") != 0) {
        if (!mitab_has_confidence(&reader->table, given))
            return BAD_KEY(reader->config, KEY_OF(reader, "score"), reader->error,
                           "%s has no confidence values of the kind '%s'", reader->table.name.text,
                           SHOWN(given));
        reader->score = excerpt_of(given, MAX_KEY_BYTES);
    }
    return STATUS_OK;
}

enum status mitab_read(struct network_reader *reader)
{
    struct table *table = &reader->table;
    table_seek(table, 0);
    if (table->comment.at && is_header(table->comment.at))
        table->commented_header = table->comment.at;
    TRY(reader_key(reader, choose_confidence(reader)));
    /* A resolved config has this key for every table of edges. */
    TRY(config_answer(reader->config, KEY_OF(reader, "columns"), &(struct text){0}, reader->error));
    struct mitab file = {.reader = reader, .has_scores = *reader->score.text};
    text_append(&reader->form, "MITAB");
    if (file.has_scores)
        text_append(&reader->notes, "  scores from the confidence '%s'\n", reader->score.text);
    TRY(pair_list_read(
        reader,
        &(struct pair_source){.visit = visit_rows, .self = &file, .has_scores = file.has_scores}));
    if (file.negatives)
        text_append(&reader->notes, "  %zu negative interaction%s, which give no edge\n",
                    file.negatives, plural(file.negatives));
    if (file.alone)
        text_append(&reader->notes, "  %zu row%s without a partner\n", file.alone,
                    plural(file.alone));
    return STATUS_OK;
}
