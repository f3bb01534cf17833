#include "input/network/form.h"

#include "input/network/edge_list/columns.h"
#include "input/network/edge_list/edge_list.h"
#include "input/network/graph/graph.h"
#include "input/network/looks.h"
#include "input/network/matrix/adjacency.h"
#include "input/network/two_mode.h"
#include "input/table/comments.h"
#include "input/table/foreign.h"
#include "input/table/market.h"

#include <string.h>

enum form {
    FORM_AUTO,
    FORM_MATRIX,
    FORM_EDGES,
    FORM_SIF,
    FORM_ADJLIST,
    FORM_NCOL,
    FORM_MITAB,
    FORM_GRAPHML, /* these three as in enum foreign_kind */
    FORM_GML,
    FORM_PAJEK,
};

static const char *const form_words[] = {"auto",  "matrix",  "edges", "sif",   "adjlist", "ncol",
                                         "mitab", "graphml", "gml",   "pajek", NULL};

static bool has_ending(const char *path, const char *word)
{
    size_t length = strlen(path);
    if (length > 3 && strcasecmp(path + length - 3, ".gz") == 0)
        length -= 3;
    const size_t letters = strlen(word);
    return length > letters && path[length - letters - 1] == '.' &&
           strncasecmp(path + length - letters, word, letters) == 0;
}

/* For a key that is auto, true or false: 0, 1 or 2. */
static enum status read_three_ways(struct network_reader *reader, const char *name, int *way)
{
    static const char *const automatic[] = {"auto", NULL};
    bool is_true = false;
    *way = 0;
    if (config_word(reader->config, KEY_OF(reader, name), automatic) == 0)
        return STATUS_OK;
    TRY(config_flag(reader->config, KEY_OF(reader, name), &is_true, reader->error));
    *way = is_true ? 1 : 2;
    return STATUS_OK;
}

static enum status read_file_keys(struct network_reader *reader, int *form, char *delimiter,
                                  bool *has_comments)
{
    static const char *const delimiters[] = {"auto",  "comma", "semicolon", "tab",
                                             "space", "bar",   NULL};
    struct config *config = reader->config;
    int choice = 0;
    TRY(config_choice(config, KEY_OF(reader, "format"), form_words, form, reader->error));
    TRY(config_choice(config, KEY_OF(reader, "delimiter"), delimiters, &choice, reader->error));
    *delimiter = "\0,;\t |"[choice];
    TRY(read_three_ways(reader, "header", &choice));
    reader->header = (enum header_rule)choice;
    return config_flag(config, KEY_OF(reader, "comments"), has_comments, reader->error);
}

/* The text of model.score, or "auto". */
static const char *score_word(const struct network_reader *reader)
{
    const struct entry *entry = config_entry(reader->config, KEY_OF(reader, "score"));
    return entry && entry->value->kind != NODE_NULL ? entry->value->text : "auto";
}

/* What the file's beginning or its name says, before any cell is read. */
static int stated_form(struct network_reader *reader, const char *path)
{
    const struct foreign *foreign = foreign_detect(reader->table.source.text);
    if (foreign && foreign->kind != FOREIGN_OTHER)
        return FORM_GRAPHML + (int)foreign->kind;
    if (has_ending(path, "sif"))
        return FORM_SIF;
    if (config_has(reader->config, KEY_OF(reader, "columns")))
        return FORM_EDGES;
    const char *score = score_word(reader);
    const bool is_column = strcasecmp(score, "auto") != 0 && strcasecmp(score, "none") != 0;
    if (mitab_is_likely(&reader->table) &&
        (!is_column || mitab_has_confidence(&reader->table, score)))
        return FORM_MITAB;
    return has_ending(path, "adjlist") ? FORM_ADJLIST
           : has_ending(path, "ncol")  ? FORM_NCOL
                                       : FORM_AUTO;
}

static enum status guess_form(struct network_reader *reader, int *form)
{
    struct table *table = &reader->table;
    if (config_has(reader->config, KEY_OF(reader, "score"))) {
        const bool has_no_scores = strcasecmp(score_word(reader), "none") == 0;
        *form = has_no_scores && table->delimiter == DELIMITER_SPACES && looks_like_ncol(table)
                    ? FORM_NCOL
                    : FORM_EDGES;
        return STATUS_OK;
    }
    const enum likelihood matrix = looks_like_matrix(table);
    *form = looks_like_adjacency_list(table) == EVIDENT ? FORM_ADJLIST
            : matrix == EVIDENT                         ? FORM_MATRIX
                                                        : FORM_EDGES;
    if (*form == FORM_EDGES && matrix == PLAUSIBLE)
        return BAD_TABLE(table,
                         "these few rows of numbers could be a matrix or an edge list "
                         "with scores; set %s.format to matrix or edges",
                         table->section);
    return STATUS_OK;
}

/* KONECT's first line, as in "% bip unweighted". */
static bool is_marked_two_mode(const char *text)
{
    text += strspn(text, " \n");
    if (*text != '%')
        return false;
    text += strspn(text, "% \t");
    return strncmp(text, "bip", 3) == 0 && strchr(" \t\n,;", text[3]);
}

/* Readings that would give a network, but not the file's. */
static enum status check_form(struct network_reader *reader, int *form)
{
    struct table *table = &reader->table;
    if (reader->two_mode == TWO_MODE_AUTO && is_marked_two_mode(table->source.text))
        return BAD_TABLE(table,
                         "'%% bip' marks two-mode data, in which each column numbers its own "
                         "nodes; " TWO_MODE_ADVICE,
                         reader->section);
    if (*form == FORM_EDGES && !config_has(reader->config, KEY_OF(reader, "columns")) &&
        looks_like_named_values(table))
        return BAD_TABLE(table,
                         "each row is a name and its values, so this is a matrix and no edge list; "
                         "set %s.format to matrix, and if the rows and columns are two kinds of "
                         "node (two-mode data), %s.two_mode to true",
                         reader->section, reader->section);
    if (*form == FORM_SIF && looks_like_adjacency_list(table) != UNLIKELY && table_seek(table, 0) &&
        cell_kind(table_text(table, 1)) == CELL_TEXT) {
        text_warn(&reader->warnings,
                  "%s has nodes where SIF has kinds of interaction, so it is read as an adjacency "
                  "list; set %s.format to adjlist",
                  table->name.text, reader->section);
        *form = FORM_ADJLIST;
    }
    return STATUS_OK;
}

/* Adds to a refusal another form, if the table makes sense as one. */
static void advise(struct network_reader *reader, int tried)
{
    const struct table *table = &reader->table;
    const struct error refusal = *reader->error;
    const struct excerpt comments = comments_doubt(table);
    struct error ignored;
    struct table probe = table_probe(table, &ignored);
    const char *what = NULL;
    int form = tried;
    if (looks_like_adjacency_list(table) != UNLIKELY) {
        form = FORM_ADJLIST;
        what = "an adjacency list, with a node and its partners on each line";
    } else if (looks_like_sif(table)) {
        form = FORM_SIF;
        what = "SIF";
    } else if (looks_like_ncol(table)) {
        form = FORM_NCOL;
        what = "an edge list with a weight on some lines";
    } else if (tried != FORM_NCOL && looks_like_edges(table)) {
        form = FORM_EDGES;
        what = "an edge list";
    }
    /* The refusal's own advice, such as a threshold, would give another network. */
    if (form == FORM_ADJLIST && reader->is_form_guessed && reader->ties.has_refused_weight)
        error_write(reader->error,
                    "%s: this could be %s; set %s.format to adjlist if it is, and else to %s",
                    table->name.text, what, reader->section, form_words[tried]);
    else if (form != tried)
        error_write(reader->error, "%s; if this is %s, set %s.format to %s", refusal.message, what,
                    reader->section, form_words[form]);
    else if (tried == FORM_MATRIX && spaces_halve_names(&probe))
        error_write(reader->error,
                    "%s: this looks like pairs of names cut at their spaces; " SPACES_ADVICE,
                    table->name.text);
    else if (*comments.text)
        error_write(reader->error, "%s; %s", refusal.message, comments.text);
}

/* A short edge list of numbers is about square. What a matrix's reader would advise, such as a
 * threshold, could turn it into another network. */
static enum status doubt_matrix(struct network_reader *reader, enum status status)
{
    const char *name = reader->table.name.text;
    if (status != STATUS_OK)
        return BAD_INPUT(
            reader->error,
            "%s: this could be a short edge list or a matrix; set %s.format to edges or matrix",
            name, reader->section);
    text_warn(
        &reader->warnings,
        "%s is read as a matrix, but could be a short edge list; set %s.format to edges or matrix",
        name, reader->section);
    return STATUS_OK;
}

static enum status read_form(struct network_reader *reader, int form)
{
    switch (form) {
    case FORM_MATRIX:
        return adjacency_read_table(reader);
    case FORM_SIF:
        return sif_read(reader);
    case FORM_ADJLIST:
        return adjacency_list_read(reader);
    case FORM_MITAB:
        return mitab_read(reader);
    default:
        return edge_list_read(reader, form == FORM_NCOL);
    }
}

static enum status read_table(struct network_reader *reader, int form, char delimiter)
{
    struct table *table = &reader->table;
    TRY(table_refuse_other_formats(table));
    if (delimiter == DELIMITER_UNKNOWN && form == FORM_SIF) /* Cytoscape's rule */
        delimiter = strchr(table->source.text, '\t') ? '\t' : DELIMITER_SPACES;
    TRY(table_begin(table,
                    delimiter == DELIMITER_UNKNOWN && form == FORM_MITAB ? '\t' : delimiter));
    if (market_has_banner(table))
        return adjacency_read_market(reader);
    reader->is_form_guessed = form == FORM_AUTO;
    if (reader->is_form_guessed)
        TRY(guess_form(reader, &form));
    TRY(check_form(reader, &form));
    const enum status status = read_form(reader, form);
    if (reader->is_form_guessed && form == FORM_MATRIX && status != STATUS_FAILED &&
        looks_like_edges(table) && looks_like_adjacency_list(table) == UNLIKELY)
        return doubt_matrix(reader, status);
    if (status == STATUS_OK)
        comments_warn(table, &reader->warnings);
    /* Once there are nodes, the form has made sense, and the cause lies elsewhere. */
    else if (status == STATUS_BAD_INPUT && !reader->is_located &&
             (form == FORM_MATRIX || !reader->names.count))
        advise(reader, form);
    return status;
}

static enum status read_file(struct network_reader *reader)
{
    static const struct {
        const char *name;
        graph_parser *parse;
    } graphs[] = {{"GraphML", graphml_parse}, {"GML", gml_parse}, {"Pajek", pajek_parse}};
    struct table *table = &reader->table;
    const char *path = NULL;
    int form = FORM_AUTO;
    char delimiter = DELIMITER_UNKNOWN;
    bool has_comments = true;
    TRY(reader_key(reader, config_file(reader->config, reader->key, &path, reader->error)));
    TRY(reader_key(reader, read_file_keys(reader, &form, &delimiter, &has_comments)));
    TRY(table_load(table, path, reader->error));
    table->section = reader->section;
    table->has_no_comments = !has_comments;
    if (form == FORM_AUTO && has_ending(path, "lgl"))
        return BAD_TABLE(table, "LGL is not read; save the network as ncol or GraphML");
    if (form == FORM_AUTO)
        form = stated_form(reader, path);
    if (form < FORM_GRAPHML)
        return read_table(reader, form, delimiter);
    text_append(&reader->form, "%s", graphs[form - FORM_GRAPHML].name);
    return graph_read(reader, graphs[form - FORM_GRAPHML].parse);
}

static enum status read_keys(struct network_reader *reader)
{
    static const char *const rules[] = {"none", "either", "both", NULL};
    int rule = SYMMETRY_REQUIRED;
    TRY(config_require(reader->config, reader->key, reader->error));
    TRY(config_choice(reader->config, KEY_OF(reader, "symmetrise"), rules, &rule, reader->error));
    reader->symmetry = (enum symmetry_rule)rule;
    TRY(read_three_ways(reader, "two_mode", &rule));
    reader->two_mode = (enum two_mode_rule)rule;
    return STATUS_OK;
}

enum status form_read(struct network_reader *reader)
{
    TRY(reader_key(reader, read_keys(reader)));
    TRY(config_is_list(reader->config, reader->key) ? adjacency_read_inline(reader)
                                                    : read_file(reader));
    return two_mode_finish(reader);
}
